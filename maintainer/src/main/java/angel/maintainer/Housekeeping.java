package angel.maintainer;

import angel.graph.clone.Clone;
import angel.graph.clone.Placement;
import angel.keys.Envelope;
import angel.keys.ObjectId;
import angel.peer.Letter;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Frees one clone's dead records when that is likely to pay, and keeps its index saved. */
final class Housekeeping {
    private static final long GROWTH_BYTES = 64 << 20;
    static final long NEARLY_FULL_BYTES = 256 << 20;
    private static final Duration AT_LATEST = Duration.ofHours(1);
    private static final Duration UNSETTLED_AT_LATEST = Duration.ofDays(7);
    /** Soon, or a node that is never up for an hour would never free anything. */
    private static final Duration AFTER_START = Duration.ofMinutes(5);
    /** Even on a full disk, collecting takes no more than a tenth of the time. */
    private static final int REST_FACTOR = 10;

    private record State(
            long version, long usedBytes, @Nullable ObjectId placed) {}

    private final Parts parts;
    private final Clone clone;
    private long usedAfterLast;
    private Instant last;
    private Duration lastTook = Duration.ZERO;
    private long unsettledSince;
    private @Nullable State collected;
    private @Nullable Placement trimmedFor;

    Housekeeping(Parts parts, Clone clone) {
        this.parts = parts;
        this.clone = clone;
        this.usedAfterLast = clone.usedBytes();
        this.last = parts.now();
    }

    /** A collection reads every header, so it waits for the clone to grow by a quarter, for the disk to fill, or for an hour. */
    void run() {
        State now = new State(clone.version(), clone.usedBytes(), placed(parts, clone));
        unsettledSince = unsettledSince(parts, clone, now.placed, unsettledSince);
        // The space that a new policy saves is wanted at once.
        boolean replaced = now.placed != null && !clone.placement().equals(trimmedFor);
        boolean grown = now.usedBytes > usedAfterLast + usedAfterLast / 4 + GROWTH_BYTES;
        boolean pressed =
                clone.freeBytes() < NEARLY_FULL_BYTES && parts.hasPassed(lastTook.multipliedBy(REST_FACTOR), last);
        boolean waited = parts.hasPassed(collected == null ? AFTER_START : AT_LATEST, last);
        // On a full disk even with no change, since an upload may have let go of its blocks.
        if (pressed || replaced || (!now.equals(collected) && (grown || waited) && mayFree(parts, unsettledSince))) {
            last = parts.now();
            trimmedFor = now.placed != null ? clone.placement() : trimmedFor;
            clone.collectGarbage(now.placed);
            lastTook = Duration.between(last, parts.now()).abs();
            usedAfterLast = clone.usedBytes();
            collected = new State(now.version, grown ? -1 : usedAfterLast, now.placed);
        } else {
            clone.compactIfShortOfRoom();
        }
        clone.checkpoint();
    }

    /** The clone's newest root, if its owner has written that all hosts have their parts of that. */
    static @Nullable ObjectId placed(Parts parts, Clone clone) {
        return parts.post()
                .received(clone.owner(), Letter.Kind.PLACED)
                .flatMap(letter ->
                        clone.newest().map(Envelope::root).filter(root -> Arrays.equals(root.bytes(), letter.body())))
                .orElse(null);
    }

    /**
     * Until all hosts have a spread revision, the one before may be the last that can be recovered, and needs this host's parts.
     * Returns since when that has been so, in seconds since 1970, or 0 if it is not.
     */
    static long unsettledSince(Parts parts, Clone clone, @Nullable ObjectId placed, long known) {
        if (placed != null || clone.placement().spreads().allMatch(spread -> spread.hosts() == 0)) {
            return 0;
        }
        return known != 0 ? known : parts.now().getEpochSecond();
    }

    static boolean mayFree(Parts parts, long unsettledSince) {
        return unsettledSince == 0 || parts.hasPassed(UNSETTLED_AT_LATEST, Instant.ofEpochSecond(unsettledSince));
    }
}
