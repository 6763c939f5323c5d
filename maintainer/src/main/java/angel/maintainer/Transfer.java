package angel.maintainer;

import angel.graph.clone.Batches;
import angel.graph.clone.Coverage;
import angel.graph.clone.GraphObject;
import angel.graph.clone.Ref;
import angel.graph.clone.Replica;
import angel.keys.Envelope;
import angel.keys.ObjectId;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Brings a revision from one replica to another, whichever of them is remote. The receiver says what it lacks, so a
 * transfer that was cut off goes on where it stopped.
 */
final class Transfer {
    // Small at first, because a receiver that is full says so only after a whole batch.
    private static final long FIRST_BATCH_BYTES = 4 << 20;
    private static final long LARGEST_BATCH_BYTES = 64 << 20;
    /** The receiver may get the rest by other means meanwhile, as from a disk that was carried there. */
    private static final long ASK_AGAIN_AFTER_BYTES = 128 << 20;
    /** Ends the search through a receiver's wants when the source has none of them. */
    private static final int MAX_SKIPPED = 256 * Replica.WANTED_LIMIT;

    private static final int MAX_FRUITLESS_ROUNDS = 1024;

    /** How a transfer ended. */
    enum Result {
        DONE,
        /** The source lacks something that the receiver needs. */
        INCOMPLETE,
        /** It was told to stop. */
        PAUSED
    }

    private final Replica from;
    private final Replica to;
    private final BooleanSupplier goOn;
    private final LongConsumer moved;
    private @Nullable Claims claims;
    private long batchBytes = FIRST_BATCH_BYTES;
    private long delivered;

    /**
     * Prepares a transfer.
     *
     * @param goOn asked before each batch
     * @param moved told the size of each object
     */
    Transfer(Replica from, Replica to, BooleanSupplier goOn, LongConsumer moved) {
        this.from = from;
        this.to = to;
        this.goOn = goOn;
        this.moved = moved;
    }

    /** For a local receiver that others may be filling too. */
    Transfer sharing(Claims shared) {
        claims = shared;
        return this;
    }

    Result run(Plan.Step step) {
        return step.isOffer() ? copy(step.head()) : fill(step.head().root());
    }

    /** The same, without the content. */
    Result outline(Plan.Step step) {
        return step.isOffer() && !offer(step.head())
                ? Result.INCOMPLETE
                : fill(step.head().root(), Coverage.OUTLINE);
    }

    /** Offers a head, then sends its outline, then its content. */
    Result copy(Envelope head) {
        return offer(head) ? fill(head.root()) : Result.INCOMPLETE;
    }

    /** Returns false if neither side has the head's root. */
    boolean offer(Envelope head) {
        Optional<GraphObject> root = from.header(head.root()).or(() -> to.header(head.root()));
        root.ifPresent(found -> to.offer(head, found));
        return root.isPresent();
    }

    /** Sends what is missing of a head that the receiver has already. */
    Result fill(ObjectId root) {
        return fill(root, Coverage.OUTLINE) == Result.PAUSED ? Result.PAUSED : fill(root, Coverage.WHOLE);
    }

    Result fill(ObjectId root, Coverage goal) {
        int skipped = 0;
        List<Ref> sentLast = List.of();
        for (int fruitless = 0; skipped < MAX_SKIPPED && fruitless < MAX_FRUITLESS_ROUNDS; ) {
            List<Ref> wanted = to.wanted(root, goal, skipped);
            if (wanted.isEmpty()) {
                return skipped == 0 || to.wanted(root, goal, 0).isEmpty() ? Result.DONE : Result.INCOMPLETE;
            }
            if (wanted.equals(sentLast)) {
                // The receiver took these and wants them again, so sending them once more would never end.
                return Result.INCOMPLETE;
            }
            long deliveredBefore = delivered;
            if (!send(wanted)) {
                return Result.PAUSED;
            }
            sentLast = delivered > deliveredBefore ? wanted : List.of();
            if (delivered == deliveredBefore) {
                // Those that another transfer has brought meanwhile no longer count in the receiver's order.
                int unavailable = (int) wanted.stream().filter(this::isMissing).count();
                if (unavailable == wanted.size() && unavailable < Replica.WANTED_LIMIT) {
                    // A short list is the last, whatever the receiver would answer next.
                    return Result.INCOMPLETE;
                }
                skipped += unavailable;
                fruitless++;
            }
        }
        return Result.INCOMPLETE;
    }

    private boolean isMissing(Ref ref) {
        return claims == null || claims.isMissing(ref);
    }

    private boolean send(List<Ref> wanted) {
        Set<Ref> rest = new LinkedHashSet<>(wanted);
        long deliveredBefore = delivered;
        for (long bytes = 0; ; ) {
            List<Ref> batch = nextBatch(rest);
            // Not if some could not be supplied, which would come first again each time.
            boolean isStale =
                    bytes >= ASK_AGAIN_AFTER_BYTES && delivered - deliveredBefore == wanted.size() - rest.size();
            if (batch.isEmpty() || isStale) {
                return true;
            }
            if (!goOn.getAsBoolean()) {
                return false;
            }
            Runnable deliver = () -> to.receive(
                    batch,
                    (refs, sink) -> from.fetch(refs, object -> {
                        sink.accept(object);
                        delivered++;
                        moved.accept(object.bytes().length);
                    }));
            if (claims == null) {
                deliver.run();
            } else {
                claims.during(batch, deliver);
            }
            batch.forEach(rest::remove);
            bytes += batch.stream().mapToLong(Ref::size).sum();
            batchBytes = Math.min(LARGEST_BATCH_BYTES, rest.isEmpty() ? batchBytes : 2 * batchBytes);
        }
    }

    /** When only what others are fetching is left, it takes that too: they may be slow, or stalling. */
    private List<Ref> nextBatch(Set<Ref> rest) {
        rest.removeIf(ref -> !isMissing(ref));
        Claims shared = claims;
        List<Ref> free = rest.stream()
                .filter(ref -> shared == null || shared.isFree(ref))
                .toList();
        List<Ref> candidates = free.isEmpty() ? List.copyOf(rest) : free;
        return candidates.isEmpty() ? candidates : Batches.first(candidates, candidates.size(), batchBytes);
    }
}
