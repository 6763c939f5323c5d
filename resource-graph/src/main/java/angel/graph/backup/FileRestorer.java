package angel.graph.backup;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import angel.base.Failure;
import angel.base.LocalDisk;
import angel.graph.tree.Item;
import angel.graph.tree.Snapshot;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Writes one file or link under a passing name, and gives it its own once it is whole and synced. Thread-safe. */
record FileRestorer(Snapshot tree, boolean overwrite, Predicate<Path> mustBeKept, Job job) {
    private static final int BUFFER_BYTES = 256 << 10;
    private static final int MAX_LINK_BYTES = 32 << 10;

    private static final Pattern PART = Pattern.compile(
            "\\.angel-\\p{XDigit}{8}(-\\p{XDigit}{4}){3}-\\p{XDigit}{12}\\.part", Pattern.CASE_INSENSITIVE);

    /** Whether another file may be written under this name until it is whole. */
    static boolean isPassingName(String name) {
        return PART.matcher(name).matches();
    }

    /** Follows from the name, so that repeating a restore that was killed clears away what it left. */
    static String passingName(String name) {
        return ".angel-%s.part".formatted(UUID.nameUUIDFromBytes(name.getBytes(UTF_8)));
    }

    static String unwritable(IOException cause) {
        return "Cannot be written (%s): put that right, or restore to another folder.".formatted(LocalDisk.why(cause));
    }

    /**
     * Returns whether the file is now as it was stored, in content, mode and time.
     *
     * @param twin a restored file of which this one was a hard link
     */
    boolean restore(Item item, Path path, @Nullable Path twin) {
        job.checkNotStopped();
        Path part = path.resolveSibling(passingName(LocalNames.text(path.getFileName())));
        try {
            if (overwrite && isAsStored(item, path, twin)) {
                discard(part);
                return true;
            } else if (!mayWrite(item, path)) {
                return false;
            }
            try {
                create(item, part, path, twin);
            } catch (FileAlreadyExistsException e) {
                Files.delete(part);
                create(item, part, path, twin);
            }
            if (overwrite) {
                setAsideIfOnlyCopy(path);
                Files.move(part, path, StandardCopyOption.ATOMIC_MOVE);
            } else {
                Files.move(part, path);
            }
            job.copied.incrementAndGet();
            return true;
        } catch (Job.Stopped e) {
            discard(part);
            throw e;
        } catch (IOException e) {
            job.skip(path, unwritable(e));
        } catch (InvalidPathException e) {
            job.skip(path, "This system allows no link with such a target: restore it on the system it came from.");
        } catch (Failure e) {
            job.skip(path, "Cannot be read from the drive. " + e.getMessage());
        }
        discard(part);
        return false;
    }

    private boolean isAsStored(Item item, Path path, @Nullable Path twin) throws IOException {
        Stat there = Stat.ifExists(path).orElse(null);
        return there != null
                && there.kind() == Marks.kind(item)
                && there.modified().equals(item.modified())
                && (!Finish.hasMode(item) || Marks.mode(item).orElseThrow() == there.mode())
                && (twin == null || there.isSameFileAs(Stat.of(twin)))
                && new Likeness(tree).hasSameContent(item, path, job);
    }

    /** Renames the file or link that is about to be replaced, if it must be kept. */
    void setAsideIfOnlyCopy(Path path) throws IOException {
        if (!mustBeKept.test(path) || Stat.ifExists(path).isEmpty()) {
            return;
        }
        for (int number = 1; ; number++) {
            String name = LocalNames.labelled(LocalNames.text(path.getFileName()), "before restore", number);
            Path aside = path.resolveSibling(LocalNames.path(name));
            if (Stat.ifExists(aside).isEmpty()) {
                Files.move(path, aside);
                job.notice(path, "What was here had not been backed up, and is kept as '%s'.".formatted(name));
                return;
            }
        }
    }

    /** Gives the new file the user and group of the one that it replaces. The mode comes later, as this clears some bits. */
    private void keepOwner(Path part, Path path) throws IOException {
        if (!overwrite || !Stat.HAS_MODES || Stat.ifExists(path).isEmpty()) {
            return;
        }
        for (String id : List.of("unix:gid", "unix:uid")) {
            Object had = Files.getAttribute(path, id, NOFOLLOW_LINKS);
            try {
                if (!had.equals(Files.getAttribute(part, id, NOFOLLOW_LINKS))) {
                    Files.setAttribute(part, id, had, NOFOLLOW_LINKS);
                }
            } catch (IOException e) {
                job.notice(
                        path,
                        "It could not keep its owner, %s (%s): set that as root."
                                .formatted(Stat.owner(path), LocalDisk.why(e)));
                return;
            }
        }
    }

    private boolean mayWrite(Item item, Path path) throws IOException {
        Stat there = Stat.ifExists(path).orElse(null);
        if (there == null) {
            return true;
        } else if (there.isFolder()) {
            job.skip(path, "A folder is where this file belongs, and a restore never removes one: move it away.");
            return false;
        } else if (!overwrite
                && (there.kind() != Marks.kind(item) || !new Likeness(tree).hasSameContent(item, path, job))) {
            job.skip(path, "Exists with other content, and is left as it is: add --overwrite to replace it.");
        }
        return overwrite;
    }

    private void create(Item item, Path part, Path path, @Nullable Path twin) throws IOException {
        if (Marks.kind(item) == Stat.Kind.LINK) {
            createSymbolicLink(item, part, path);
        } else if (twin == null || !createHardLink(item, part, twin)) {
            createFile(item, part, path);
        }
    }

    private void createSymbolicLink(Item item, Path part, Path path) throws IOException {
        String target;
        try (InputStream in = tree.open(item, 0)) {
            target = LocalNames.text(in.readNBytes(MAX_LINK_BYTES));
        }
        Files.createSymbolicLink(part, LocalNames.linkTarget(target));
        String made = LocalNames.text(Files.readSymbolicLink(part));
        if (!made.equals(target)) {
            job.notice(path, "This link's target was spelt '%s' and is now '%s'.".formatted(target, made));
        }
        job.bytes.addAndGet(item.size());
        keepOwner(part, path);
        Finish.apply(item, part, path, job);
    }

    private boolean createHardLink(Item item, Path part, Path twin) {
        // Marks can be copied with a file on the drive, so they alone do not prove that the content is the same.
        if (!new Likeness(tree).hasSameContent(item, twin, job)) {
            return false;
        }
        try {
            Files.createLink(part, twin);
            job.bytes.addAndGet(item.size());
            return true;
        } catch (IOException | UnsupportedOperationException e) {
            // A copy does as well where a disk has no hard links.
            return false;
        }
    }

    private void createFile(Item item, Path part, Path path) throws IOException {
        try (FileChannel out = FileChannel.open(
                        part,
                        Set.of(StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE),
                        Finish.privateUntilFinished(item));
                InputStream in = tree.open(item, 0)) {
            byte[] buffer = new byte[(int) Math.min(BUFFER_BYTES, item.size() + 1)];
            for (int count = in.read(buffer); count >= 0; count = in.read(buffer)) {
                job.checkNotStopped();
                for (ByteBuffer rest = ByteBuffer.wrap(buffer, 0, count); rest.hasRemaining(); ) {
                    out.write(rest);
                }
                job.bytes.addAndGet(count);
            }
            keepOwner(part, path);
            Finish.apply(item, part, path, job);
            out.force(true);
        }
    }

    private void discard(Path part) {
        try {
            Files.deleteIfExists(part);
        } catch (IOException e) {
            if (Files.exists(part)) {
                job.notice(part, "This unfinished file could not be removed: delete it.");
            }
        }
    }
}
