package angel.graph.backup;

import angel.base.Failure;
import angel.base.LocalDisk;
import angel.graph.clone.Clones;
import java.io.IOException;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.FileStore;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;

/** The local folder of one backup, less what is excluded from it. */
final class Source {
    private static final Set<String> KERNEL_FILE_SYSTEMS =
            Set.of("proc", "sysfs", "devtmpfs", "devfs", "devpts", "cgroup", "cgroup2", "fuse.gvfsd-fuse");
    private static final Pattern LOOPBACK_DRIVE =
            Pattern.compile("https?://(127\\.0\\.0\\.1|localhost|\\[::1\\])[:/].*");

    /** Where two names have one key, that which is spelt like the key comes first and keeps it. */
    private static final Comparator<Name> ORDER = Comparator.comparing(Name::key, LocalNames::compare)
            .thenComparing(name -> !name.key().equals(name.text()))
            .thenComparing(Name::text);

    /** A name as the tree gets it, and as the tree compares it. */
    record Name(String text, String key) {
        static Name of(String text) {
            return new Name(text, LocalNames.normalized(text));
        }
    }

    private final MountTable mounts = MountTable.read();
    private final LocalFile top;
    private final Excludes excludes;
    private final Path home;
    private final Stat homeStat;

    /** Throws a {@link Failure} unless the plan's source is a folder that may be backed up. */
    Source(Plan plan, Path home) {
        excludes = new Excludes(plan.excludes(), plan.source());
        try {
            Path given = LocalNames.path(plan.source());
            if (!given.isAbsolute()) {
                throw new InvalidPathException(plan.source(), "Not absolute");
            }
            Path path = given.toRealPath();
            Stat stat = Stat.of(path);
            Stat above = Stat.of(Objects.requireNonNullElse(path.getParent(), path));
            top = new LocalFile(path, "", stat, mounts.isMountPoint(path, stat, above));
            this.home = home.toRealPath();
            homeStat = Stat.of(this.home);
        } catch (NoSuchFileException e) {
            throw new Failure(
                    "%s is missing: connect its disk, restore it, or check the path. The drive's copy is left as it is."
                            .formatted(plan.shownSource()),
                    e);
        } catch (IOException e) {
            throw unreadable(plan, e);
        } catch (InvalidPathException e) {
            throw new Failure(
                    "%s is not a full path on this system: add the backup with the folder's path here."
                            .formatted(plan.shownSource()),
                    e);
        }
        if (!top.isFolder()) {
            throw new Failure("%s is not a folder: name the folder that holds it.".formatted(plan.shownSource()));
        }
        if (top.path().startsWith(this.home) || isHome(top)) {
            throw new Failure("%s is part of Angel's own home, which is never backed up: choose another folder."
                    .formatted(plan.shownSource()));
        }
    }

    static Failure unreadable(Plan plan, IOException cause) {
        return new Failure(
                "%s cannot be read (%s): make it readable for the user who runs Angel."
                        .formatted(plan.shownSource(), LocalDisk.why(cause)),
                cause);
    }

    LocalFile top() {
        return top;
    }

    /** Every name in a folder, in the tree's order. */
    static List<Name> names(LocalFile folder) throws IOException {
        List<Name> names = new ArrayList<>();
        try (DirectoryStream<Path> children = Files.newDirectoryStream(folder.path())) {
            children.forEach(child -> names.add(Name.of(LocalNames.text(child.getFileName()))));
        } catch (DirectoryIteratorException e) {
            throw new IOException(LocalDisk.why(Objects.requireNonNull(e.getCause())), e);
        }
        // Had its disk been unmounted meanwhile, this would be the list of the bare mount point.
        if (!Stat.of(folder.path()).isSameFileAs(folder.stat())) {
            throw new IOException("It was replaced or unmounted during the run");
        }
        names.sort(ORDER);
        for (int at = names.size() - 1; at > 0; at--) {
            if (names.get(at).key().equals(names.get(at - 1).key())) {
                names.set(
                        at,
                        Name.of(LocalNames.escaped(
                                LocalNames.bytes(names.get(at).text()))));
            }
        }
        names.sort(ORDER);
        return names;
    }

    /** Empty if it is excluded. */
    Optional<LocalFile> child(LocalFile folder, String name) throws IOException {
        String relative = folder.relative() + "/" + name;
        if (excludes.covers(relative, false)) {
            return Optional.empty();
        }
        LocalFile child = childEvenIfExcluded(folder, name);
        return child.isFolder()
                        && (isHome(child)
                                || excludes.covers(relative, true)
                                || Files.exists(child.path().resolve(Clones.TARGET_LABEL)))
                ? Optional.empty()
                : Optional.of(child);
    }

    LocalFile childEvenIfExcluded(LocalFile folder, String name) throws IOException {
        Path path = folder.path().resolve(LocalNames.path(name));
        Stat stat = Stat.of(path);
        return new LocalFile(
                path,
                folder.relative() + "/" + name,
                stat,
                stat.isFolder() && mounts.isMountPoint(path, stat, folder.stat()));
    }

    /** The inode also finds the home behind a bind mount. */
    private boolean isHome(LocalFile folder) {
        return folder.path().equals(home) || (Stat.HAS_MODES && folder.stat().isSameFileAs(homeStat));
    }

    /**
     * Whether it is a Windows reparse point that stands for content, as those of cloud drives do. Java tells them from
     * junctions, which lead elsewhere, and from sockets, which are empty, in no other way.
     */
    static boolean isPlaceholder(LocalFile local) {
        if (Stat.HAS_MODES || local.stat().kind() != Stat.Kind.SPECIAL) {
            return false;
        }
        try {
            return Files.isDirectory(local.path())
                    ? local.path().toRealPath().equals(local.path())
                    : local.stat().size() > 0;
        } catch (IOException e) {
            // Windows' own junctions, such as My Music, refuse to be opened.
            return false;
        }
    }

    /** Whether a mount shows the kernel's state or this machine's own drive, which would be copied into itself. */
    static boolean isView(LocalFile mountPoint) {
        try {
            FileStore store = Files.getFileStore(mountPoint.path());
            return KERNEL_FILE_SYSTEMS.contains(store.type())
                    || LOOPBACK_DRIVE.matcher(store.name()).matches();
        } catch (IOException e) {
            // Not every device is in the table of mounts: a Btrfs subvolume is not.
            return false;
        }
    }
}
