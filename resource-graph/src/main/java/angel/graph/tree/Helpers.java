package angel.graph.tree;

import angel.base.Daemons;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executor;
import java.util.concurrent.Semaphore;
import java.util.function.Supplier;

/**
 * Threads that take whole blocks off a large read or write, so that one file can use every core. Each block that is with
 * them takes memory, so there is room for only a few, and whoever finds none does the work itself.
 */
final class Helpers {
    private static final int CORES = Math.min(8, Runtime.getRuntime().availableProcessors());
    private static final Semaphore ROOM =
            new Semaphore((int) Math.min(2L * CORES, Runtime.getRuntime().maxMemory() / (16L * Chunker.MAX_BYTES)));
    private static final Executor THREADS = Daemons.pool("blocks");

    /** How many blocks one read or write may have under way. */
    static final int PER_STREAM = CORES + 1;

    private Helpers() {}

    /** A block's work. Its room is given back by {@link #await} or {@link #abandon}, of which one is called, once. */
    static final class Job<T> {
        private final CompletableFuture<T> result;
        private final int room;

        private Job(CompletableFuture<T> result, int room) {
            this.result = result;
            this.room = room;
        }

        /** Throws what the work threw. */
        T await() {
            try {
                return result.join();
            } catch (CompletionException e) {
                if (e.getCause() instanceof Error error) {
                    throw error;
                }
                throw e.getCause() instanceof RuntimeException cause ? cause : e;
            } finally {
                ROOM.release(room);
            }
        }

        /** Returns when the work has ended, however it did. */
        void abandon() {
            result.handle((value, failure) -> true).join();
            ROOM.release(room);
        }
    }

    static <T> Job<T> done(T value) {
        return new Job<>(CompletableFuture.completedFuture(value), 0);
    }

    /** Starts what {@code prepare} gives, if there is room. That is called on this thread, and only then. */
    static <T> Optional<Job<T>> offer(Supplier<Supplier<T>> prepare) {
        if (!ROOM.tryAcquire()) {
            return Optional.empty();
        }
        try {
            return Optional.of(new Job<>(CompletableFuture.supplyAsync(prepare.get(), THREADS), 1));
        } catch (RuntimeException | Error e) {
            ROOM.release();
            throw e;
        }
    }
}
