package angel.node;

import angel.base.Durations;
import angel.base.Failure;
import angel.base.Malformed;
import angel.graph.tree.Retention;
import angel.graph.tree.Snapshot;
import angel.graph.tree.Tree;
import angel.peer.JsonFile;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Applies retention, by default once a day. Each pass goes by the time that the pass before it saw. A clock that has leapt
 * ahead looks just like a machine that was off for long, so after either nothing more expires for a month.
 */
final class Expiry {
    private static final Logger LOG = LoggerFactory.getLogger(Expiry.class);
    private static final Duration AT_LEAST_EVERY = Duration.ofDays(1);
    private static final int PASSES_PER_SPAN = 7;
    private static final Duration LOOK_EVERY = Duration.ofMinutes(1);

    private static final Duration LEAP = Duration.ofDays(60);
    private static final Duration PAUSE_AFTER_A_LEAP = Duration.ofDays(30);

    /** When the last pass ran, and when the clock was last seen to have leapt, in seconds since 1970. */
    record Saved(long lastPass, long leapt) {}

    private final JsonFile<Saved> file;
    private final Tree tree;
    private final Settings settings;
    private final InstantSource clock;
    private final BooleanSupplier running;
    private Instant lastLook = Instant.EPOCH;
    private volatile Instant leapt;

    Expiry(Home home, Tree tree, Settings settings, InstantSource clock, BooleanSupplier running) {
        this.file = new JsonFile<>(home.disk(), home.path().resolve("store/expiry.json"), Saved.class);
        this.tree = tree;
        this.settings = settings;
        this.clock = clock;
        this.running = running;
        this.leapt = Instant.ofEpochSecond(saved().map(Saved::leapt).orElse(0L));
    }

    synchronized void runIfDue() {
        Instant now = clock.instant();
        if (!Durations.hasPassed(LOOK_EVERY, lastLook, now)) {
            return;
        }
        lastLook = now;
        try {
            settings.keepInTree();
            Optional<Instant> saved = saved().map(known -> Instant.ofEpochSecond(known.lastPass));
            Optional<Instant> last = saved.filter(then -> !then.isAfter(now));
            Retention retention = settings.retention();
            Duration every =
                    Collections.min(List.of(AT_LEAST_EVERY, retention.all().dividedBy(PASSES_PER_SPAN)));
            if (last.isPresent() && now.isBefore(last.get().plus(every))) {
                return;
            }
            last.filter(then -> !isPaused(now)).ifPresent(then -> tree.thin(retention, then, running));
            // A home that was just recovered has only its files' dates to judge the clock by.
            leapt = Durations.hasPassed(LEAP, saved.orElseGet(this::lastFileChange), now) ? now : leapt;
            file.write(new Saved(now.getEpochSecond(), leapt.getEpochSecond()));
        } catch (Failure e) {
            // A mistake in the settings is an alert of its own.
            if (settings.trouble().isEmpty()) {
                LOG.warn("Old history was not thinned out, because the disk failed or is full.");
            }
        }
    }

    private Instant lastFileChange() {
        try (Snapshot now = tree.snapshot()) {
            return Instant.EPOCH.plus(now.top().written(), ChronoUnit.MICROS);
        }
    }

    private boolean isPaused(Instant now) {
        return !now.isBefore(leapt.truncatedTo(ChronoUnit.SECONDS)) && now.isBefore(leapt.plus(PAUSE_AFTER_A_LEAP));
    }

    Optional<String> warning() {
        return Optional.of(leapt)
                .filter(since -> !since.equals(Instant.EPOCH) && isPaused(clock.instant()))
                .map(since ->
                        "This machine's clock had moved by months when Angel looked on %s. If the clock is wrong, set it before %s, when old history begins to expire again."
                                .formatted(
                                        LocalDate.ofInstant(since, ZoneOffset.UTC),
                                        LocalDate.ofInstant(since.plus(PAUSE_AFTER_A_LEAP), ZoneOffset.UTC)));
    }

    private Optional<Saved> saved() {
        try {
            return file.read();
        } catch (Malformed e) {
            return Optional.empty();
        }
    }
}
