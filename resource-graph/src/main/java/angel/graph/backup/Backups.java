package angel.graph.backup;

import angel.base.Daemons;
import angel.base.Disk;
import angel.base.Failure;
import angel.base.Waiting;
import angel.graph.tree.Snapshot;
import angel.graph.tree.Tree;
import angel.graph.tree.TreePath;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.time.temporal.ChronoUnit;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.ReentrantLock;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A node's folder backups and restores. Thread-safe: one backup and one restore run at a time, and others wait. */
public final class Backups implements AutoCloseable {
    public static final Duration DEFAULT_INTERVAL = Duration.ofHours(1);

    private static final Logger LOG = LoggerFactory.getLogger(Backups.class);
    private static final Duration STOP_PATIENCE = Duration.ofSeconds(10);

    /** What backups stand on. The disk is the home's; sources are read from the file system itself. */
    public record Parts(Tree tree, Disk disk, Path home, InstantSource clock, RandomGenerator random) {}

    /** A backup, and where it stands. */
    public record Standing(Plan plan, @Nullable LastRun last, Instant due, boolean running) {}

    /**
     * How a run ended.
     *
     * @param error why it did not go through the whole source
     */
    public record Outcome(Report report, @Nullable String error) {}

    private record Running(Plan plan, Job job) {}

    private final Parts parts;
    private final Plans plans;
    private final Schedule schedule;
    private final ReentrantLock backupTurn = new ReentrantLock(true);
    private final ReentrantLock restoreTurn = new ReentrantLock(true);
    private final AtomicBoolean scheduledRunBegun = new AtomicBoolean();
    private volatile @Nullable Running running;
    private volatile @Nullable Job restoring;
    private volatile boolean closed;

    public Backups(Parts parts) {
        this.parts = parts;
        plans = new Plans(parts.tree());
        schedule = new Schedule(parts.disk(), parts.home(), parts.clock());
    }

    /**
     * Adds a backup, or changes the one with the same source and target.
     *
     * @param merge whether the target may hold other files
     */
    public Standing add(String source, TreePath target, Duration every, List<String> excludes, boolean merge) {
        Plan plan = new Plan(
                parts.random().nextLong(),
                parts.clock().instant().truncatedTo(ChronoUnit.MILLIS),
                source,
                target,
                every,
                List.copyOf(excludes));
        return standing(plans.put(plan, new Source(plan, parts.home()).top().stat(), merge));
    }

    /** Also ends its run. The copy stays on the drive. */
    public void remove(Plan plan) {
        plans.remove(plan);
    }

    public List<Standing> list() {
        return plans.all().stream().map(this::standing).toList();
    }

    private Standing standing(Plan plan) {
        return new Standing(plan, schedule.last(plan).orElse(null), schedule.due(plan), isRunning(plan));
    }

    private boolean isRunning(Plan plan) {
        Running now = running;
        return now != null && now.plan.id() == plan.id();
    }

    /**
     * Runs a backup to its end.
     *
     * @param acceptMissing whether files that look unmounted rather than deleted are to go into history
     */
    public Outcome run(Plan plan, boolean acceptMissing) {
        Job job = new Job(() -> closed || !isListed(plan));
        backupTurn.lock();
        try {
            running = new Running(plan, job);
            job.checkNotStopped();
            new Run(parts, plan, job, acceptMissing)
                    .execute(schedule.last(plan).map(LastRun::succeeded).isPresent());
            return ended(plan, job, null);
        } catch (Job.Stopped e) {
            return new Outcome(job.report(), e.getMessage());
        } catch (Failure e) {
            return ended(plan, job, e.getMessage());
        } catch (RuntimeException | VirtualMachineError e) {
            // Recorded like any failure, or the schedule would repeat it twice a second.
            LOG.error("A backup failed.", e);
            return ended(plan, job, "This is a fault in Angel: please report it, with the details from the log.");
        } finally {
            running = null;
            backupTurn.unlock();
        }
    }

    private boolean isListed(Plan plan) {
        for (Plan each : plans.all()) {
            if (each.id() == plan.id()) {
                return true;
            }
        }
        return false;
    }

    private Outcome ended(Plan plan, Job job, @Nullable String error) {
        Report report = job.report();
        schedule.record(plan, report, error, plans.all());
        return new Outcome(report, error);
    }

    /** Starts what is due on a thread of its own, and returns at once. */
    public void tick() {
        if (nextDue().isPresent() && !backupTurn.isLocked() && scheduledRunBegun.compareAndSet(false, true)) {
            Runnable task = () -> {
                try {
                    runNextDue();
                } finally {
                    scheduledRunBegun.set(false);
                }
            };
            Daemons.named("backup").newThread(task).start();
        }
    }

    void runNextDue() {
        backupTurn.lock();
        try {
            nextDue().ifPresent(plan -> run(plan, false));
        } finally {
            backupTurn.unlock();
        }
    }

    /** None during a restore, which may be filling a source that would look half deleted. */
    private Optional<Plan> nextDue() {
        return closed || restoreTurn.isLocked()
                ? Optional.empty()
                : plans.all().stream().filter(schedule::isDue).min(Comparator.comparing(schedule::due));
    }

    /** Failed, overdue and incomplete backups, in sentences that hold names and so must not be logged. */
    public List<String> warnings() {
        return plans.all().stream()
                .flatMap(plan -> schedule.warning(plan, isRunning(plan)).stream())
                .toList();
    }

    /** The warnings about backups that have failed or are overdue, by each one's id. */
    public Map<Long, String> failures() {
        Map<Long, String> failures = new LinkedHashMap<>();
        plans.all()
                .forEach(plan -> schedule.failure(plan, isRunning(plan))
                        .ifPresent(sentence -> failures.put(plan.id(), sentence)));
        return failures;
    }

    /**
     * Writes a file, or a folder's contents, into a local folder.
     *
     * @param at null for how it is now, or how it last stood
     * @param folder an absolute path, as {@link LocalNames} spells it
     */
    public Report restore(TreePath path, @Nullable Instant at, String folder, boolean overwrite) {
        Job job = new Job(() -> closed);
        restoreTurn.lock();
        try {
            restoring = job;
            job.checkNotStopped();
            if (at != null) {
                parts.tree().mounts().requireOwn(path);
            }
            try (Snapshot snapshot = parts.tree().view()) {
                Restore.run(snapshot, path, at, new Destination(folder, parts.home(), overwrite), job);
            }
            return job.report();
        } finally {
            restoring = null;
            restoreTurn.unlock();
        }
    }

    public Optional<Report> backupSoFar() {
        return Optional.ofNullable(running).map(now -> now.job.report());
    }

    public Optional<Report> restoreSoFar() {
        return Optional.ofNullable(restoring).map(Job::report);
    }

    /** Ends what is running, keeping what it has done. */
    @Override
    public void close() {
        closed = true;
        awaitFree(backupTurn);
        awaitFree(restoreTurn);
    }

    private static void awaitFree(ReentrantLock turn) {
        if (Waiting.upTo(STOP_PATIENCE, turn::tryLock)) {
            turn.unlock();
        } else {
            LOG.warn("A backup or restore is stuck on a disk that does not answer, and is cut short.");
        }
    }
}
