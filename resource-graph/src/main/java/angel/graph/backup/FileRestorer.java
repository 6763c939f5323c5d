package angel.graph.backup;

import static java.nio.charset.StandardCharsets.UTF_8;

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
import java.util.Set;
import java.util.UUID;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Writes one file or link under a passing name, and gives it its own once it is whole and synced. Thread-safe. */
record FileRestorer(Snapshot tree, boolean overwrite, Job job) {
    private static final int BUFFER_BYTES = 256 << 10;
    private static final int MAX_LINK_BYTES = 32 << 10;

    private static final Pattern PART = Pattern.compile(
            "\\.angel-\\p{XDigit}{8}(-\\p{XDigit}{4}){3}-\\p{XDigit}{12}\\.part", Pattern.CASE_INSENSITIVE);

    /** Whether another file may be written under this name until it is whole. */
    static boolean isPassingName(String name) {
        return PART.matcher(name).matches();
    }

    static String unwritable(IOException cause) {
        return "Cannot be written (%s): put that right, or restore to another folder.".formatted(LocalDisk.why(cause));
    }

    /**
     * Returns whether the file was written.
     *
     * @param twin a restored file of which this one was a hard link
     */
    boolean restore(Item item, Path path, @Nullable Path twin) {
        job.checkNotStopped();
        // Follows from the name, so that repeating a restore that was killed clears away what it left.
        Path part = path.resolveSibling(".angel-%s.part"
                .formatted(UUID.nameUUIDFromBytes(
                        LocalNames.text(path.getFileName()).getBytes(UTF_8))));
        try {
            if (!mayWrite(item, path)) {
                return false;
            }
            try {
                create(item, part, path, twin);
            } catch (FileAlreadyExistsException e) {
                Files.delete(part);
                create(item, part, path, twin);
            }
            if (overwrite) {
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
