package angel.node;

import angel.base.Durations;
import angel.base.Failure;
import angel.base.Malformed;
import angel.graph.tree.Retention;
import angel.graph.tree.Tree;
import angel.peer.JsonFile;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Applies retention, by default once a day. Each pass goes by the time that the pass before it saw, so a clock that jumps years
 * ahead drops nothing unless it stays there until the next pass.
 */
final class Expiry {
    private static final Logger LOG = LoggerFactory.getLogger(Expiry.class);
    private static final Duration AT_LEAST_EVERY = Duration.ofDays(1);
    private static final int PASSES_PER_SPAN = 7;
    private static final Duration LOOK_EVERY = Duration.ofMinutes(1);

    /** When the last pass ran, in seconds since 1970. */
    record Saved(long lastPass) {}

    private final JsonFile<Saved> file;
    private final Tree tree;
    private final Settings settings;
    private final InstantSource clock;
    private final BooleanSupplier running;
    private Instant lastLook = Instant.EPOCH;

    Expiry(Home home, Tree tree, Settings settings, InstantSource clock, BooleanSupplier running) {
        this.file = new JsonFile<>(home.disk(), home.path().resolve("store/expiry.json"), Saved.class);
        this.tree = tree;
        this.settings = settings;
        this.clock = clock;
        this.running = running;
    }

    synchronized void runIfDue() {
        Instant now = clock.instant();
        if (!Durations.hasPassed(LOOK_EVERY, lastLook, now)) {
            return;
        }
        lastLook = now;
        try {
            settings.keepInTree();
            Optional<Instant> last = lastPass().filter(then -> !then.isAfter(now));
            Retention retention = settings.retention();
            Duration every =
                    Collections.min(List.of(AT_LEAST_EVERY, retention.all().dividedBy(PASSES_PER_SPAN)));
            if (last.isPresent() && now.isBefore(last.get().plus(every))) {
                return;
            }
            last.ifPresent(then -> tree.thin(retention, then, running));
            file.write(new Saved(now.getEpochSecond()));
        } catch (Failure e) {
            LOG.warn("Old history was not thinned out; the status says why.");
        }
    }

    private Optional<Instant> lastPass() {
        try {
            return file.read().map(saved -> Instant.ofEpochSecond(saved.lastPass()));
        } catch (Malformed e) {
            return Optional.empty();
        }
    }
}
