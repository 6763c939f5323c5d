package angel.maintainer;

import static java.util.Objects.requireNonNull;

import angel.graph.clone.Clone;
import angel.graph.clone.Coverage;
import angel.graph.clone.ObjectSource;
import angel.graph.clone.Terms;
import angel.keys.ObjectId;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.BooleanSupplier;
import java.util.function.LongConsumer;

/** Fetches the content that the own clone lacks where no one host has it all, so that it must be put together from several. */
final class Refill {
    private static final Duration TRY_ANYWAY_AFTER = Duration.ofMinutes(10);

    private record Attempt(List<Object> state, Instant time) {}

    private final Circle circle;
    private final Lock turn = new ReentrantLock();
    private final Map<ObjectId, Attempt> fruitless = new ConcurrentHashMap<>();

    Refill(Circle circle) {
        this.circle = circle;
    }

    /** Does nothing while another visit is at it, or if the last try got as far as it could with the same hosts. */
    Transfer.Result attempt(ObjectId root, BooleanSupplier goOn, LongConsumer moved) {
        if (!turn.tryLock()) {
            return Transfer.Result.INCOMPLETE;
        }
        try {
            Parts parts = circle.parts();
            List<Object> state = List.of(
                    parts.own().mishaps(),
                    parts.friends().hosts().stream()
                            .map(circle::standing)
                            .map(host -> List.of(host.reach(), host.holding()))
                            .toList());
            Attempt last = fruitless.get(root);
            boolean isKnown = last != null && last.state.equals(state) && !parts.hasPassed(TRY_ANYWAY_AFTER, last.time);
            Transfer.Result result = isKnown ? Transfer.Result.INCOMPLETE : run(root, goOn, moved);
            fruitless.keySet().removeIf(other -> parts.own().inventory(other).isEmpty());
            if (result == Transfer.Result.INCOMPLETE) {
                fruitless.put(root, isKnown ? requireNonNull(last) : new Attempt(state, parts.now()));
            } else {
                fruitless.remove(root);
            }
            return result;
        } finally {
            turn.unlock();
        }
    }

    /** Whether the last try at a revision got all that hosts gave, and something is still missing. */
    boolean hasFailedFor(ObjectId root) {
        return fruitless.containsKey(root);
    }

    Transfer.Result run(ObjectId root, BooleanSupplier goOn, LongConsumer moved) {
        return run(root, circle.fetcher()::fetchAll, goOn, moved);
    }

    /** Fetches all that can be had, and returns whether every host answered each time, so that the rest is at none. */
    boolean exhaust(ObjectId root) {
        AtomicBoolean allAnswered = new AtomicBoolean(true);
        run(
                root,
                (refs, sink) -> allAnswered.compareAndSet(true, circle.fetcher().fetchAll(refs, sink)),
                () -> true,
                bytes -> {});
        return allAnswered.get();
    }

    private Transfer.Result run(ObjectId root, ObjectSource hosts, BooleanSupplier goOn, LongConsumer moved) {
        Clone own = circle.parts().own();
        return new Transfer(own.replica(Terms.OWN, hosts), own.replica(Terms.OWN), goOn, moved)
                .fill(root, Coverage.WHOLE);
    }
}
