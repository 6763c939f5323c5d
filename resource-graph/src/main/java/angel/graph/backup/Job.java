package angel.graph.backup;

import angel.base.Failure;
import angel.base.LocalDisk;
import angel.graph.backup.Report.Finding;
import angel.graph.tree.TreePath;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;

/** A backup or restore under way: what it has done and found, and whether it is to stop. Thread-safe. */
final class Job {
    private static final int MAX_FINDINGS = 1000;

    /** Ends a job early. Threads are never interrupted, since that would close the store's files. */
    static final class Stopped extends Failure {
        Stopped() {
            super(
                    "This was cut short, because the node is stopping or merging, or the backup was removed: repeat the command.");
        }
    }

    final AtomicLong files = new AtomicLong();
    final AtomicLong copied = new AtomicLong();
    final AtomicLong bytes = new AtomicLong();
    final AtomicLong moved = new AtomicLong();
    final AtomicLong removed = new AtomicLong();

    private final BooleanSupplier mustStop;
    private final List<Finding> problems = new ArrayList<>();
    private final List<Finding> notices = new ArrayList<>();
    private final List<Finding> unprotected = new ArrayList<>();
    private long skipped;
    private long unprotectedCount;

    Job(BooleanSupplier mustStop) {
        this.mustStop = mustStop;
    }

    void checkNotStopped() {
        if (mustStop.getAsBoolean()) {
            throw new Stopped();
        }
    }

    /** Forgets what a first look has counted, before the same files are gone through again. */
    synchronized void recount() {
        files.set(0);
        skipped = 0;
        unprotectedCount = 0;
        unprotected.clear();
        problems.clear();
        notices.clear();
    }

    void skip(Path path, String reason) {
        skip(LocalNames.text(path), reason);
    }

    void skip(TreePath path, String reason) {
        skip(path.toString(), reason);
    }

    private synchronized void skip(String path, String reason) {
        skipped++;
        add(problems, path, reason);
        unprotectedCount++;
        add(unprotected, path, reason);
    }

    /** For a file that cannot be read now, but whose copy has its size and time. */
    synchronized void unreadableWithCurrentCopy(Path path, IOException cause) {
        skipped++;
        add(problems, LocalNames.text(path), cannotBeRead(cause));
    }

    void notice(Path path, String reason) {
        add(notices, LocalNames.text(path), reason);
    }

    void notice(TreePath path, String reason) {
        add(notices, path.toString(), reason);
    }

    private synchronized void add(List<Finding> findings, String path, String reason) {
        if (findings.size() < MAX_FINDINGS) {
            findings.add(new Finding(path, reason));
        }
    }

    void unreadable(Path path, IOException cause) {
        skip(path, cannotBeRead(cause));
    }

    private static String cannotBeRead(IOException cause) {
        return "Cannot be read (%s), so any earlier copy stays: make it readable, or exclude it."
                .formatted(LocalDisk.why(cause));
    }

    /** What has no current copy after this run, given what had none before it. Empty if the run skipped nothing. */
    synchronized Optional<SkippedFiles> skippedFiles(SkippedFiles before, Instant now) {
        return skipped == 0 ? Optional.empty() : Optional.of(before.next(unprotectedCount, unprotected, now));
    }

    synchronized Report report() {
        return new Report(
                files.get(),
                copied.get(),
                bytes.get(),
                moved.get(),
                removed.get(),
                skipped,
                byPath(problems),
                byPath(notices));
    }

    private static List<Finding> byPath(List<Finding> findings) {
        return findings.stream().sorted(Comparator.comparing(Finding::path)).toList();
    }
}
