package angel.graph.backup;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import angel.base.Failure;
import angel.graph.tree.Item;
import angel.graph.tree.Snapshot;
import angel.graph.tree.TreePath;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Iterator;

/** Holds what is stored against what is on the disk. What cannot be read, on either side, counts as different. */
record Likeness(Snapshot tree) {
    private static final int BEGINNING_BYTES = 4096;
    private static final int SAMPLED_CHILDREN = 64;
    private static final int BUFFER_BYTES = 128 << 10;

    /** A file's bytes or a link's target. Looks first, since opening a pipe would wait for a writer for ever. */
    static InputStream open(Path path, Stat.Kind kind) throws IOException {
        if (kind == Stat.Kind.LINK) {
            return new ByteArrayInputStream(LocalNames.bytes(LocalNames.text(Files.readSymbolicLink(path))));
        } else if (Stat.of(path).kind() != Stat.Kind.FILE) {
            throw new IOException("It is no longer a file");
        }
        return Files.newInputStream(path, NOFOLLOW_LINKS);
    }

    /** A new file often gets the inode of one just deleted, so an equal number needs something to confirm it. */
    boolean isRenamed(TreePath formerPath, LocalFile local) {
        try {
            Item stored = tree.find(formerPath).orElseThrow();
            if (Marks.kind(stored) != local.stat().kind()) {
                return false;
            } else if (local.isFolder()) {
                return stored.modified().equals(local.stat().modified()) || sharesAChild(stored, local.path());
            }
            return (stored.modified().equals(local.stat().modified())
                            && stored.size() == local.stat().size())
                    || beginsAlike(stored, local);
        } catch (IOException | Failure | InvalidPathException e) {
            return false;
        }
    }

    private boolean sharesAChild(Item folder, Path local) throws IOException {
        Iterator<Item> children = tree.list(folder).iterator();
        for (int tried = 0; tried < SAMPLED_CHILDREN && children.hasNext(); tried++) {
            Item child = children.next();
            if (Stat.ifExists(LocalNames.child(local, child.name()))
                    .filter(stat -> Marks.isSameFile(child, stat) && Marks.looksAlike(child, stat))
                    .isPresent()) {
                return true;
            }
        }
        return false;
    }

    private boolean beginsAlike(Item stored, LocalFile local) throws IOException {
        if (stored.size() < BEGINNING_BYTES) {
            return false;
        }
        try (InputStream here = open(local.path(), local.stat().kind());
                InputStream there = tree.open(stored, 0)) {
            return Arrays.equals(here.readNBytes(BEGINNING_BYTES), there.readNBytes(BEGINNING_BYTES));
        }
    }

    /** Whether a local file is an earlier version of the merged file at a path, going by kind, size and time. */
    boolean isOutdatedBy(Item merged, TreePath path, Path local) {
        Stat stat;
        try {
            stat = Stat.of(local);
        } catch (IOException e) {
            return false;
        }
        return Marks.isNotedAsOutdated(merged, stat)
                || tree.history(path).stream()
                        .filter(version -> !version.isFolder())
                        .flatMap(version -> tree.recall(path, version.time()).stream())
                        .anyMatch(version -> Marks.kind(version) == stat.kind()
                                && version.size() == stat.size()
                                && version.modified().equals(stat.modified()));
    }

    boolean hasSameContent(Item stored, Path local, Job job) {
        int length = (int) Math.min(BUFFER_BYTES, stored.size() + 1);
        try (InputStream here = open(local, Marks.kind(stored));
                InputStream there = tree.open(stored, 0)) {
            byte[] mine = new byte[length];
            byte[] theirs = new byte[length];
            int count;
            do {
                job.checkNotStopped();
                count = here.readNBytes(mine, 0, length);
                if (!Arrays.equals(mine, 0, count, theirs, 0, there.readNBytes(theirs, 0, length))) {
                    return false;
                }
            } while (count == length);
            return true;
        } catch (Job.Stopped e) {
            throw e;
        } catch (IOException | Failure e) {
            return false;
        }
    }
}
