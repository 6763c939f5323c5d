package angel.node;

import angel.base.CountedTime;
import angel.base.Durations;
import angel.base.Failure;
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
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Applies retention, by default once a day. Each pass goes by the time that had been counted at the pass before it. */
final class Expiry {
    private static final Logger LOG = LoggerFactory.getLogger(Expiry.class);
    private static final Duration AT_LEAST_EVERY = Duration.ofDays(1);
    private static final int PASSES_PER_SPAN = 7;
    private static final Duration LOOK_EVERY = Duration.ofMinutes(1);

    private static final Duration LEAP = Duration.ofDays(60);
    private static final Duration WARN_AFTER_A_LEAP = Duration.ofDays(30);

    private final JsonFile<CountedTime> file;
    private final Tree tree;
    private final Settings settings;
    private final InstantSource clock;
    private final BooleanSupplier running;
    private Instant lastLook = Instant.EPOCH;
    private volatile List<CountedTime.Gap> gaps;

    Expiry(Home home, Tree tree, Settings settings, InstantSource clock, BooleanSupplier running) {
        this.file = new JsonFile<>(home.disk(), home.path().resolve("store/expiry.json"), CountedTime.class);
        this.tree = tree;
        this.settings = settings;
        this.clock = clock;
        this.running = running;
        this.gaps = file.readHint().orElseGet(this::begin).gaps();
    }

    /** A home that was just recovered has only its files' dates to judge the clock by, and those only until the next write. */
    private CountedTime begin() {
        CountedTime time = CountedTime.since(lastFileChange()).seeing(clock.instant());
        try {
            file.write(time);
        } catch (Failure e) {
            LOG.debug("The count of time begins with the next pass.", e);
        }
        return time;
    }

    synchronized void runIfDue() {
        Instant now = clock.instant();
        if (!Durations.hasPassed(LOOK_EVERY, lastLook, now)) {
            return;
        }
        lastLook = now;
        try {
            settings.keepInTree();
            Optional<CountedTime> saved = file.readHint();
            Optional<CountedTime> last = saved.filter(then -> then.seen() <= now.getEpochSecond());
            Retention retention = settings.retention();
            Duration every =
                    Collections.min(List.of(AT_LEAST_EVERY, retention.all().dividedBy(PASSES_PER_SPAN)));
            if (last.isPresent()
                    && now.isBefore(Instant.ofEpochSecond(last.get().seen()).plus(every))) {
                return;
            }
            last.ifPresent(then -> tree.thin(retention.countedBy(then), Instant.ofEpochSecond(then.seen()), running));
            CountedTime next = saved.orElseGet(this::begin).seeing(now);
            file.write(next);
            gaps = next.gaps();
        } catch (Failure e) {
            // A mistake in the settings is an alert of its own.
            if (settings.trouble().isEmpty()) {
                LOG.warn("Old history was not thinned out, because the disk failed or is full.");
            }
        }
    }

    /** Runs work during which no history may expire. */
    synchronized <T> T withoutPasses(Supplier<T> work) {
        return work.get();
    }

    private Instant lastFileChange() {
        try (Snapshot now = tree.snapshot()) {
            return tree.dateOf(Instant.EPOCH.plus(now.top().written(), ChronoUnit.MICROS));
        }
    }

    Optional<String> warning() {
        return gaps.stream()
                .filter(gap -> gap.to() - gap.from() >= LEAP.toSeconds())
                .map(gap -> Instant.ofEpochSecond(gap.to()))
                .filter(leapt -> !Durations.hasPassed(WARN_AFTER_A_LEAP, leapt, clock.instant()))
                .findFirst()
                .map(leapt ->
                        "This machine's clock had moved on by months when Angel looked on %s. If the clock is wrong, set it: changes are dated by it."
                                .formatted(LocalDate.ofInstant(leapt, ZoneOffset.UTC)));
    }
}
