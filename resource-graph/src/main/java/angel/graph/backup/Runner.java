package angel.graph.backup;

import angel.base.Failure;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Runs backups, one at a time, and records how each run ended. */
final class Runner {
    private static final Logger LOG = LoggerFactory.getLogger(Runner.class);

    private record Running(Plan plan, Job job) {}

    private final Backups.Parts parts;
    private final Plans plans;
    private final Schedule schedule;
    private final SkippedFilesNote skipped;
    private final MergedFiles merged;
    private final BooleanSupplier isClosed;
    private final AtomicInteger waitingMerges = new AtomicInteger();
    private final Turn turn = new Turn();
    private volatile @Nullable Running running;

    Runner(
            Backups.Parts parts,
            Plans plans,
            Schedule schedule,
            SkippedFilesNote skipped,
            MergedFiles merged,
            BooleanSupplier isClosed) {
        this.merged = merged;
        this.parts = parts;
        this.plans = plans;
        this.schedule = schedule;
        this.skipped = skipped;
        this.isClosed = isClosed;
    }

    Backups.Outcome run(Plan plan, boolean acceptMissing) {
        Job job = new Job(() -> isClosed.getAsBoolean() || waitingMerges.get() > 0 || !isListed(plan));
        return turn.take(() -> execute(plan, job, acceptMissing));
    }

    /** Cuts a run short for a merge, since the run would write over files that it has not seen. It stays due. */
    <T> T betweenRuns(Supplier<T> merge) {
        waitingMerges.incrementAndGet();
        return turn.take(() -> {
            waitingMerges.decrementAndGet();
            return merge.get();
        });
    }

    /** Chooses only when its turn has come, since the run before may have changed what is due. */
    void runNext(Supplier<Optional<Plan>> choice) {
        turn.take(() -> choice.get().map(plan -> run(plan, false)));
    }

    private Backups.Outcome execute(Plan plan, Job job, boolean acceptMissing) {
        try {
            running = new Running(plan, job);
            job.checkNotStopped();
            new Run(parts, plan, job, acceptMissing, merged).execute(schedule.hasSucceeded(plan));
            merged.recount(plan, job);
            Instant now = parts.clock().instant().truncatedTo(ChronoUnit.MILLIS);
            skipped.record(plan, job.skippedFiles(skipped.of(plan).orElse(SkippedFiles.NONE), now));
            return ended(plan, job, null);
        } catch (Job.Stopped e) {
            return new Backups.Outcome(job.report(), e.getMessage());
        } catch (Failure e) {
            return ended(plan, job, e.getMessage());
        } catch (RuntimeException | Error e) {
            // Recorded like any failure, or the schedule would repeat it twice a second.
            LOG.error("A backup failed.", e);
            return ended(plan, job, "This is a fault in Angel: please report it, with the details from the log.");
        } finally {
            running = null;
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

    private Backups.Outcome ended(Plan plan, Job job, @Nullable String error) {
        Report report = job.report();
        schedule.record(plan, report, error, plans.all());
        return new Backups.Outcome(report, error);
    }

    boolean isRunning(Plan plan) {
        Running now = running;
        return now != null && now.plan.id() == plan.id();
    }

    boolean isBusy() {
        return turn.isTaken();
    }

    Optional<Report> soFar() {
        return Optional.ofNullable(running).map(now -> now.job.report());
    }

    void awaitStop() {
        turn.awaitFree();
    }
}
