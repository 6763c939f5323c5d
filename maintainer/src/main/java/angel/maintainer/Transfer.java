package angel.maintainer;

import angel.graph.clone.Batches;
import angel.graph.clone.Coverage;
import angel.graph.clone.GraphObject;
import angel.graph.clone.Ref;
import angel.graph.clone.Replica;
import angel.keys.Envelope;
import angel.keys.ObjectId;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.LongConsumer;

/**
 * Brings a revision from one replica to another, whichever of them is remote. The receiver says what it lacks, so a
 * transfer that was cut off goes on where it stopped.
 */
public final class Transfer {
    // Small at first, because a receiver that is full says so only after a whole batch.
    private static final long FIRST_BATCH_BYTES = 4 << 20;
    private static final long LARGEST_BATCH_BYTES = 64 << 20;
    /** Ends the search through a receiver's wants when the source has none of them. */
    private static final int MAX_SKIPPED = 64 * Replica.WANTED_LIMIT;

    /** How a transfer ended. */
    public enum Result {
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
    private long batchBytes = FIRST_BATCH_BYTES;
    private long delivered;

    /**
     * Prepares a transfer.
     *
     * @param goOn asked before each batch
     * @param moved told the size of each object
     */
    public Transfer(Replica from, Replica to, BooleanSupplier goOn, LongConsumer moved) {
        this.from = from;
        this.to = to;
        this.goOn = goOn;
        this.moved = moved;
    }

    /** Offers a head, then sends its outline, then, if the goal is the whole, its content. */
    public Result copy(Envelope head, Coverage goal) {
        Optional<GraphObject> root = from.header(head.root());
        if (root.isEmpty()) {
            return Result.INCOMPLETE;
        }
        to.offer(head, root.get());
        Result outline = fill(head.root(), Coverage.OUTLINE);
        return goal == Coverage.WHOLE && outline != Result.PAUSED ? fill(head.root(), goal) : outline;
    }

    /** Sends what is missing of a head that the receiver has already. */
    Result fill(ObjectId root, Coverage goal) {
        int skipped = 0;
        List<Ref> before = List.of();
        while (skipped < MAX_SKIPPED) {
            List<Ref> wanted = to.wanted(root, goal, skipped);
            if (wanted.isEmpty()) {
                return skipped == 0 ? Result.DONE : Result.INCOMPLETE;
            }
            if (wanted.equals(before)) {
                // The receiver took these and wants them again, so sending them once more would never end.
                return Result.INCOMPLETE;
            }
            long deliveredBefore = delivered;
            if (!send(wanted)) {
                return Result.PAUSED;
            }
            skipped += delivered == deliveredBefore ? wanted.size() : 0;
            before = wanted;
        }
        return Result.INCOMPLETE;
    }

    private boolean send(List<Ref> wanted) {
        for (List<Ref> rest = wanted; !rest.isEmpty(); ) {
            if (!goOn.getAsBoolean()) {
                return false;
            }
            List<Ref> batch = Batches.first(rest, rest.size(), batchBytes);
            to.receive(
                    batch,
                    (refs, sink) -> from.fetch(refs, object -> {
                        sink.accept(object);
                        delivered++;
                        moved.accept(object.bytes().length);
                    }));
            rest = rest.subList(batch.size(), rest.size());
            batchBytes = Math.min(LARGEST_BATCH_BYTES, rest.isEmpty() ? batchBytes : 2 * batchBytes);
        }
        return true;
    }
}
