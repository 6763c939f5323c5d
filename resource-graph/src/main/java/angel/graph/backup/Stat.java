package angel.graph.backup;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;

/**
 * What the file system says about a path, without following a link.
 *
 * @param changed the ctime, which no program can set; the mtime where there is none
 * @param inode what stays the same through a rename; the time of creation where there are no inodes
 */
record Stat(Kind kind, long size, Instant modified, Instant changed, long device, long inode, int mode, int links) {
    static final boolean HAS_MODES =
            FileSystems.getDefault().supportedFileAttributeViews().contains("unix");

    enum Kind {
        FILE,
        FOLDER,
        LINK,
        SPECIAL
    }

    static Stat of(Path path) throws IOException {
        return HAS_MODES ? unix(path) : basic(path);
    }

    static Optional<Stat> ifExists(Path path) throws IOException {
        try {
            return Optional.of(of(path));
        } catch (NoSuchFileException e) {
            return Optional.empty();
        }
    }

    /** The numbers of a file's user and group. */
    static String owner(Path path) throws IOException {
        Map<String, Object> facts = Files.readAttributes(path, "unix:uid,gid", NOFOLLOW_LINKS);
        return facts.get("uid") + ":" + facts.get("gid");
    }

    private static Stat unix(Path path) throws IOException {
        Map<String, Object> facts =
                Files.readAttributes(path, "unix:mode,size,lastModifiedTime,ctime,dev,ino,nlink", NOFOLLOW_LINKS);
        int mode = (int) requireNonNull(facts.get("mode"));
        Kind kind = switch (mode & 0170000) {
            case 0100000 -> Kind.FILE;
            case 0040000 -> Kind.FOLDER;
            case 0120000 -> Kind.LINK;
            default -> Kind.SPECIAL;
        };
        return new Stat(
                kind,
                (long) requireNonNull(facts.get("size")),
                ((FileTime) requireNonNull(facts.get("lastModifiedTime"))).toInstant(),
                ((FileTime) requireNonNull(facts.get("ctime"))).toInstant(),
                (long) requireNonNull(facts.get("dev")),
                (long) requireNonNull(facts.get("ino")),
                mode & 07777,
                (int) requireNonNull(facts.get("nlink")));
    }

    private static Stat basic(Path path) throws IOException {
        BasicFileAttributes facts = Files.readAttributes(path, BasicFileAttributes.class, NOFOLLOW_LINKS);
        Kind kind;
        if (facts.isSymbolicLink()) {
            kind = Kind.LINK;
        } else if (facts.isOther()) {
            // A junction is a folder too, but leads elsewhere.
            kind = Kind.SPECIAL;
        } else {
            kind = facts.isDirectory() ? Kind.FOLDER : Kind.FILE;
        }
        Instant modified = facts.lastModifiedTime().toInstant();
        return new Stat(
                kind, facts.size(), modified, modified, 0, facts.creationTime().to(TimeUnit.NANOSECONDS), 0, 1);
    }

    boolean isFolder() {
        return kind == Kind.FOLDER;
    }

    boolean isSameFileAs(Stat other) {
        return kind == other.kind && device == other.device && inode == other.inode;
    }
}
