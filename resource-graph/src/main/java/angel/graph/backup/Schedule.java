package angel.graph.backup;

import angel.base.Decoder;
import angel.base.Disk;
import angel.base.Encoder;
import angel.base.Failure;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.time.temporal.ChronoUnit;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * When each backup ran and is to run. This lies outside the tree, so that a run that finds nothing makes no revision.
 * It goes by the wall clock, so a run that fell into sleep or downtime is due at once, as is one that was cut off.
 */
final class Schedule {
    private static final Logger LOG = LoggerFactory.getLogger(Schedule.class);
    private static final int FORMAT = 1;

    /** Time to correct a mistyped exclude, or to start the first run by hand and watch it. */
    private static final Duration FIRST_RUN_AFTER = Duration.ofMinutes(1);

    private static final Duration RETRY_AFTER = Duration.ofMinutes(5);
    private static final Duration OVERDUE_AFTER = Duration.ofHours(1);

    private final Disk disk;
    private final Path file;
    private final InstantSource clock;
    private final Map<Long, LastRun> runs = new HashMap<>();

    /** These hold names, so they are not written down. */
    private final Map<Long, String> errors = new HashMap<>();

    Schedule(Disk disk, Path home, InstantSource clock) {
        this.disk = disk;
        this.file = home.resolve("backup-runs");
        this.clock = clock;
        try {
            if (disk.exists(file)) {
                Decoder in = new Decoder(disk.readAll(file));
                in.version(FORMAT, "The record of backup runs");
                for (int left = in.count(in.remaining()); left > 0; left--) {
                    runs.put(in.i64(), LastRun.read(in));
                }
            }
        } catch (Failure e) {
            LOG.warn("The record of backup runs is damaged, so every backup is due.");
            runs.clear();
        }
    }

    synchronized Optional<LastRun> last(Plan plan) {
        return Optional.ofNullable(runs.get(plan.id()));
    }

    Instant due(Plan plan) {
        Optional<LastRun> last = last(plan);
        Instant from = last.map(LastRun::ended).orElse(plan.added());
        Duration wait =
                last.map(run -> run.failed() ? RETRY_AFTER : plan.every()).orElse(FIRST_RUN_AFTER);
        Instant now = clock.instant();
        // A clock that was set back must not suspend the backups.
        return from.isAfter(now) ? now : from.plus(Collections.min(List.of(wait, plan.every())));
    }

    boolean isDue(Plan plan) {
        return !due(plan).isAfter(clock.instant());
    }

    synchronized void record(Plan plan, Report report, @Nullable String error, List<Plan> all) {
        Instant now = clock.instant().truncatedTo(ChronoUnit.MILLIS);
        Instant succeeded =
                error == null ? now : last(plan).map(LastRun::succeeded).orElse(null);
        runs.put(plan.id(), new LastRun(now, error != null, succeeded, report.files(), report.skipped()));
        errors.compute(plan.id(), (id, earlier) -> error);
        runs.keySet().retainAll(all.stream().map(Plan::id).toList());
        errors.keySet().retainAll(runs.keySet());
        Encoder out = new Encoder().u8(FORMAT).varint(runs.size());
        runs.forEach((id, run) -> run.write(out.i64(id)));
        try {
            disk.replace(file, out.toBytes());
        } catch (Failure e) {
            LOG.warn("The time of a backup could not be written down, so it will run again after a restart.");
        }
    }

    synchronized Optional<String> warning(Plan plan, boolean isRunning) {
        return failure(plan, isRunning)
                .or(() -> last(plan)
                        .filter(last -> last.skipped() > 0)
                        .map(last ->
                                "The backup of %s skipped %s of its files and folders: run 'angel backup run' to see which."
                                        .formatted(plan.shownSource(), last.skipped())));
    }

    /** That the last run failed, or that there has been none for too long. */
    synchronized Optional<String> failure(Plan plan, boolean isRunning) {
        LastRun last = runs.get(plan.id());
        String backup = "The backup of " + plan.shownSource();
        if (last != null && last.failed()) {
            return Optional.of("%s failed. %s"
                    .formatted(backup, errors.getOrDefault(plan.id(), "Run 'angel backup run' to see why.")));
        } else if (!isRunning && due(plan).plus(OVERDUE_AFTER).isBefore(clock.instant())) {
            return Optional.of("%s has been due since %s: keep 'angel serve' running, or run 'angel backup run'."
                    .formatted(backup, due(plan).truncatedTo(ChronoUnit.SECONDS)));
        }
        return Optional.empty();
    }
}
