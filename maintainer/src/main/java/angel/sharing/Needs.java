package angel.sharing;

import angel.graph.clone.Ref;
import angel.graph.share.Descent;
import angel.graph.share.Edition;
import angel.graph.share.Sweep;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Tells a sweep what must stay. Thread-safe. */
final class Needs implements Sweep.Wishes {
    /** An edition that takes longer to arrive holds up the freeing of other folders' space no more. */
    private static final Duration ARRIVAL = Duration.ofHours(6);

    /** A reader that has not asked for a block for so long has gone. */
    private static final Duration READING = Duration.ofMinutes(5);

    private final Commons commons;
    private final Grounds grounds;
    private final Map<Edition, Instant> lastRead = new ConcurrentHashMap<>();
    private volatile @Nullable Instant partialSince;

    Needs(Commons commons) {
        this.commons = commons;
        this.grounds = commons.grounds();
    }

    void noteReading(Edition edition) {
        lastRead.put(edition, grounds.now());
    }

    void swept(boolean wasAll) {
        partialSince = wasAll ? null : Objects.requireNonNullElseGet(partialSince, grounds::now);
    }

    boolean wasLastSweepPartial() {
        return partialSince != null;
    }

    @Override
    public boolean isAdmitted(Edition edition) {
        return commons.progress(edition.share()).admitted.contains(edition);
    }

    @Override
    public Predicate<Descent.Step> blocksOf(Edition edition) {
        Optional<Interest> interest = grounds.interest(edition.share());
        return block -> commons.wants(interest, block);
    }

    @Override
    public List<Ref> files() {
        return commons.ledger().leased();
    }

    @Override
    public List<Edition> beingRead() {
        lastRead.entrySet()
                .removeIf(read -> grounds.hasPassed(READING, read.getValue())
                        || grounds.library().isVoided(read.getKey()));
        return lastRead.keySet().stream()
                .filter(edition ->
                        !grounds.library().shelf(edition.share()).state().all().contains(edition))
                .toList();
    }

    @Override
    public boolean waitsForArrivals() {
        Instant since = partialSince;
        return since == null || !grounds.hasPassed(ARRIVAL, since);
    }
}
