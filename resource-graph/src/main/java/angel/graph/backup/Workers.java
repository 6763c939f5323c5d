package angel.graph.backup;

import angel.base.Daemons;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** A few threads behind a short queue. What a task throws drops the waiting ones and is rethrown to the submitter. */
final class Workers implements AutoCloseable {
    private static final int MAX_TASKS = 256;

    private final ExecutorService threads;
    private final Semaphore room = new Semaphore(MAX_TASKS);
    private final AtomicReference<@Nullable Throwable> thrown = new AtomicReference<>();

    Workers(String name, int count) {
        threads = Executors.newFixedThreadPool(count, Daemons.named(name));
    }

    void submit(Runnable task) {
        rethrow();
        room.acquireUninterruptibly();
        threads.execute(() -> {
            try {
                if (thrown.get() == null) {
                    task.run();
                }
            } catch (RuntimeException | Error e) {
                thrown.compareAndSet(null, e);
            } finally {
                room.release();
            }
        });
    }

    /** Waits for all that was submitted. */
    void finish() {
        drain();
        rethrow();
    }

    private void drain() {
        room.acquireUninterruptibly(MAX_TASKS);
        room.release(MAX_TASKS);
    }

    private void rethrow() {
        Throwable first = thrown.get();
        if (first instanceof Error error) {
            throw error;
        } else if (first instanceof RuntimeException exception) {
            throw exception;
        }
    }

    @Override
    public void close() {
        drain();
        threads.shutdown();
    }
}
