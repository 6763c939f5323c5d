package angel.sharing;

import angel.base.Durations;
import angel.graph.share.Edition;
import angel.keys.OwnerId;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** How one shared folder stands in this run of the node. Thread-safe. */
final class Progress {
    private static final Duration LOOK_AGAIN = Duration.ofHours(1);

    /** What a holder has said. */
    record Word(@Nullable Edition edition, boolean isWanting, Instant time) {}

    /** All that decides whether an edition which was whole here still is. */
    record Wholeness(Edition edition, Optional<Interest> interest, long mishaps, int recalls, boolean leansOnClone) {}

    final Backoff pauses = new Backoff(Duration.ofSeconds(2), Duration.ofMinutes(2));
    final AtomicBoolean isScheduled = new AtomicBoolean();
    final Map<OwnerId, Word> words = new ConcurrentHashMap<>();

    /** Held for a round, so that there is one at a time. */
    final Object turn = new Object();

    volatile @Nullable Object newsAtLastRound;
    volatile @Nullable String trouble;

    /** One that failed its inspection, and is not worth another. */
    volatile @Nullable Edition rejected;

    /** The editions that are being fetched, since they are within the limits. */
    final Set<Edition> admitted = ConcurrentHashMap.newKeySet();

    /** The size of the files of the edition that was last inspected. */
    volatile Map.@Nullable Entry<Edition, Long> inspected;

    volatile boolean isFetching;
    volatile @Nullable OwnerId lastSupplier;

    private @Nullable Wholeness whole;
    private Instant wholeAt = Instant.EPOCH;

    synchronized void setWhole(@Nullable Wholeness found, Instant now) {
        whole = found;
        wholeAt = now;
    }

    synchronized boolean wasWhole(Wholeness asked) {
        return asked.equals(whole);
    }

    /** Blocks can also go from the clone that had them, which nothing reports. */
    synchronized boolean isWhole(Wholeness asked, Instant now) {
        return wasWhole(asked) && !Durations.hasPassed(LOOK_AGAIN, wholeAt, now);
    }

    Optional<Instant> lastHeard() {
        return words.values().stream()
                .filter(word -> word.edition != null)
                .map(Word::time)
                .max(Comparator.naturalOrder());
    }
}
