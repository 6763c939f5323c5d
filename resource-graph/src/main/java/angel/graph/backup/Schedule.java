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
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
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
    private static final Duration OVERDUE_WHILE_RUNNING_AFTER = Duration.ofDays(1);

    /** Ticks come every second, so the machine was asleep for the rest of a longer pause. */
    private static final Duration LONGEST_TICK = Duration.ofMinutes(1);

    private final Disk disk;
    private final Path file;
    private final InstantSource clock;
    private final Map<Long, LastRun> runs = new HashMap<>();

    /** These hold names, so they are not written down. */
    private final Map<Long, String> errors = new HashMap<>();

    /** For how long each backup has been due while this node was serving and awake. */
    private final Map<Long, Duration> waited = new HashMap<>();

    private final Set<Long> wantedNow = ConcurrentHashMap.newKeySet();
    private @Nullable Instant lastTick;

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

    boolean hasSucceeded(Plan plan) {
        return last(plan).map(LastRun::succeeded).isPresent();
    }

    Instant due(Plan plan) {
        Optional<LastRun> last = last(plan);
        Instant from = last.map(LastRun::ended).orElse(plan.added());
        Duration wait =
                last.map(run -> run.failed() ? RETRY_AFTER : plan.every()).orElse(FIRST_RUN_AFTER);
        Instant now = clock.instant();
        // A clock that was set back must not suspend the backups.
        return from.isAfter(now) || wantedNow.contains(plan.id())
                ? now
                : from.plus(Collections.min(List.of(wait, plan.every())));
    }

    void makeDue(Plan plan) {
        wantedNow.add(plan.id());
    }

    boolean isDue(Plan plan) {
        return !due(plan).isAfter(clock.instant());
    }

    synchronized void record(Plan plan, Report report, @Nullable String error, List<Plan> all) {
        Instant now = clock.instant().truncatedTo(ChronoUnit.MILLIS);
        Instant succeeded =
                error == null ? now : last(plan).map(LastRun::succeeded).orElse(null);
        runs.put(plan.id(), new LastRun(now, error != null, succeeded, report.files(), report.skipped()));
        waited.remove(plan.id());
        wantedNow.remove(plan.id());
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

    /** Counts the time since the last tick against each backup that is due. */
    synchronized void tick(List<Plan> all) {
        Instant now = clock.instant();
        Duration pause = lastTick == null || lastTick.isAfter(now) ? Duration.ZERO : Duration.between(lastTick, now);
        Duration awake = Collections.min(List.of(pause, LONGEST_TICK));
        lastTick = now;
        List<Long> due = all.stream().filter(this::isDue).map(Plan::id).toList();
        waited.keySet().retainAll(due);
        due.forEach(id -> waited.merge(id, awake, Duration::plus));
    }

    /** That the last run failed, that there has been none for too long, or none at all. */
    synchronized Optional<BackupGap> gap(Plan plan, boolean isRunning) {
        LastRun last = runs.get(plan.id());
        String backup = "The backup of " + plan.shownSource();
        if (last != null && last.failed()) {
            String why = errors.getOrDefault(plan.id(), "Run 'angel backup run' to see why.");
            return gap(plan, BackupGap.Kind.FAILED, last.ended(), backup + " failed. " + why);
        } else if (isOverdue(plan, isRunning, last == null)) {
            String step = lastTick == null
                    ? "keep 'angel serve' running, or run 'angel backup run'"
                    : "see with 'angel backup list' which run takes so long, and check its disk";
            return gap(
                    plan,
                    BackupGap.Kind.OVERDUE,
                    due(plan),
                    "%s has been due since %s: %s.".formatted(backup, due(plan).truncatedTo(ChronoUnit.SECONDS), step));
        } else if (last == null) {
            String rest = isRunning
                    ? " has not finished its first run: leave Angel running."
                    : " has not run on this machine yet: run 'angel backup run'.";
            return gap(plan, BackupGap.Kind.NEVER_RUN, plan.added(), backup + rest);
        }
        return Optional.empty();
    }

    private static Optional<BackupGap> gap(Plan plan, BackupGap.Kind kind, Instant since, String message) {
        return Optional.of(new BackupGap(plan, kind, since, 0, message));
    }

    /** A serving node makes up for sleep by itself, so there only the time awake counts. A first run may take weeks. */
    private boolean isOverdue(Plan plan, boolean isRunning, boolean isFirstRun) {
        Duration late = lastTick == null
                ? Duration.between(due(plan), clock.instant())
                : waited.getOrDefault(plan.id(), Duration.ZERO);
        return isRunning
                ? lastTick != null && !isFirstRun && late.compareTo(OVERDUE_WHILE_RUNNING_AFTER) > 0
                : late.compareTo(OVERDUE_AFTER) > 0;
    }
}
