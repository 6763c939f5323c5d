package angel.graph.backup;

import angel.graph.tree.Item;
import angel.graph.tree.Metadata;
import angel.graph.tree.TreeException;
import angel.graph.tree.TreePath;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.NoSuchFileException;
import java.time.InstantSource;
import org.jspecify.annotations.Nullable;

/** Stores one file or link. Thread-safe. */
record FileSaver(Ledger ledger, Job job, InstantSource clock, String by) {
    /** A larger file that changes while it is read would most likely do so again. */
    private static final long MAX_RETRIED_BYTES = 64 << 20;

    private static final class ChangedMeanwhile extends IOException {}

    /** The stored item is read only from the ledger's snapshot, which is not renewed while this runs. */
    void save(LocalFile listed, TreePath path, @Nullable Item stored) {
        job.checkNotStopped();
        try {
            LocalFile file = lookAgain(listed);
            if (stored == null || !noteIfUnchanged(file, path, stored)) {
                try {
                    write(file, path, file.stat().size() > MAX_RETRIED_BYTES);
                } catch (ChangedMeanwhile e) {
                    write(lookAgain(listed), path, true);
                }
                if (stored != null && Marks.isForeign(stored, by)) {
                    job.notice(
                            path, "Replaced: the version that was put on the drive by other means is in its history.");
                }
            }
        } catch (NoSuchFileException e) {
            // Deleted or renamed since it was listed, which the next run will see.
        } catch (IOException e) {
            if (stored != null && Marks.isLikelyCopyOf(stored, listed.stat())) {
                job.unreadableWithCurrentCopy(listed.path(), e);
            } else {
                job.unreadable(listed.path(), e);
            }
        } catch (TreeException e) {
            job.skip(listed.path(), String.valueOf(e.getMessage()));
        }
        ledger.commitIfDue();
    }

    private static LocalFile lookAgain(LocalFile listed) throws IOException {
        Stat stat = Stat.of(listed.path());
        if (stat.kind() != listed.stat().kind()) {
            throw new IOException("It was replaced during the run");
        }
        return listed.withStat(stat);
    }

    /** A rename, a new hard link or a restore changes the ctime and nothing else. That is no reason for a version. */
    private boolean noteIfUnchanged(LocalFile file, TreePath path, Item stored) throws IOException {
        if (!Marks.looksAlike(stored, file.stat())) {
            return false;
        }
        Metadata marks = Marks.ofFile(file, clock.instant(), by);
        if (!new Likeness(ledger.snapshot()).hasSameContent(stored, file.path(), job)) {
            return false;
        }
        if (Marks.changedWhileRead(stored.attributes())) {
            // It equals the file at rest, so only the file's mode or links had changed.
            marks = Marks.withChangedWhileRead(marks, false);
        }
        if (Marks.isMerged(stored)) {
            marks = Marks.withMerged(marks, false);
        }
        if (!stored.attributes().entrySet().containsAll(marks.attributes().entrySet())) {
            ledger.batch().amend(path, Marks.asAmendment(marks));
        }
        return true;
    }

    /** A file that never rests is stored as it was read, since it would otherwise never be stored at all. */
    private void write(LocalFile file, TreePath path, boolean evenIfChanging) throws IOException {
        Metadata marks = Marks.ofFile(file, clock.instant(), by);
        try (Reading reading = new Reading(file, evenIfChanging, job)) {
            ledger.batch()
                    .write(path, reading, () -> reading.changed ? Marks.withChangedWhileRead(marks, true) : marks);
            job.copied.incrementAndGet();
            if (reading.changed) {
                job.skip(
                        file.path(),
                        "It changed while it was read, so this version may be inconsistent; earlier ones are in its history: close the program that writes it, and run the backup again.");
            }
        }
    }

    /** A file's bytes, which end in an exception if it has changed by then. */
    private static final class Reading extends InputStream {
        private final LocalFile file;
        private final boolean evenIfChanging;
        private final Job job;
        private final InputStream in;
        private long count;
        private boolean ended;
        private boolean changed;

        Reading(LocalFile file, boolean evenIfChanging, Job job) throws IOException {
            this.file = file;
            this.evenIfChanging = evenIfChanging;
            this.job = job;
            in = Likeness.open(file.path(), file.stat().kind());
        }

        @Override
        public int read(byte[] into, int offset, int length) throws IOException {
            job.checkNotStopped();
            // A file that grows faster than it is read must not hold the run for ever.
            if (ended || (count > file.stat().size() && hasChanged())) {
                return end();
            }
            // Java reads through a native buffer of the size asked for, which each thread then keeps.
            int read = in.read(into, offset, Math.min(length, 256 << 10));
            if (read < 0) {
                return end();
            }
            count += read;
            job.bytes.addAndGet(read);
            return read;
        }

        private int end() throws IOException {
            if (!ended) {
                ended = true;
                changed = hasChanged();
            }
            if (changed && !evenIfChanging) {
                job.bytes.addAndGet(-count);
                throw new ChangedMeanwhile();
            }
            return -1;
        }

        private boolean hasChanged() throws IOException {
            return !Stat.of(file.path()).equals(file.stat());
        }

        @Override
        public int read() throws IOException {
            byte[] one = new byte[1];
            return read(one, 0, 1) < 0 ? -1 : one[0] & 0xFF;
        }

        @Override
        public void close() throws IOException {
            in.close();
        }
    }
}
