package angel.maintainer;

import angel.graph.clone.Clone;
import angel.keys.Envelope;
import java.time.Duration;
import java.time.Instant;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Frees one clone's dead records when that is likely to pay, and keeps its index saved. */
final class Housekeeping {
    private static final Logger LOG = LoggerFactory.getLogger(Housekeeping.class);

    private static final long GROWTH_BYTES = 64 << 20;
    private static final Duration AT_LATEST = Duration.ofHours(1);

    private final Clone clone;
    private long usedAfterLast;
    private Instant last;
    private @Nullable Envelope headAtLast;

    Housekeeping(Clone clone, Instant now) {
        this.clone = clone;
        this.usedAfterLast = clone.usedBytes();
        this.last = now;
    }

    /** A collection reads every header, so it waits for the clone to grow by a quarter, or for an hour. */
    void run(Instant now) {
        Envelope head = clone.newest().orElse(null);
        boolean grown = clone.usedBytes() > usedAfterLast + usedAfterLast / 4 + GROWTH_BYTES;
        boolean waited = Duration.between(last, now).abs().compareTo(AT_LATEST) >= 0;
        if (!Objects.equals(head, headAtLast) && (grown || waited)) {
            last = now;
            if (clone.collectGarbage()) {
                headAtLast = head;
            } else {
                LOG.info("The clone of {} is not complete enough to free space in.", clone.owner());
            }
            usedAfterLast = clone.usedBytes();
        }
        clone.checkpoint();
    }
}
