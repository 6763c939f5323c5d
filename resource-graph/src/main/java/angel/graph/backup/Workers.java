package angel.graph.backup;

import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.Executor;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** A few threads behind a short queue. What a task throws drops the waiting ones and is rethrown to the submitter. */
final class Workers implements AutoCloseable {
    private static final int MAX_TASKS = 256;

    private final Executor executor;
    private final Queue<Runnable> waiting = new ArrayDeque<>();
    private final Semaphore room = new Semaphore(MAX_TASKS);
    private final AtomicReference<@Nullable Throwable> thrown = new AtomicReference<>();
    private int idleThreads;

    /** The executor runs each task at once or on a thread of its own. */
    Workers(Executor executor, int count) {
        this.executor = executor;
        this.idleThreads = count;
    }

    void submit(Runnable task) {
        rethrow();
        room.acquireUninterruptibly();
        if (enqueue(task)) {
            executor.execute(this::work);
        }
    }

    /** Returns whether another thread is to be started. */
    private synchronized boolean enqueue(Runnable task) {
        waiting.add(task);
        boolean starts = idleThreads > 0;
        idleThreads -= starts ? 1 : 0;
        return starts;
    }

    private synchronized @Nullable Runnable next() {
        idleThreads += waiting.isEmpty() ? 1 : 0;
        return waiting.poll();
    }

    private void work() {
        for (Runnable task = next(); task != null; task = next()) {
            try {
                if (thrown.get() == null) {
                    task.run();
                }
            } catch (RuntimeException | Error e) {
                thrown.compareAndSet(null, e);
            } finally {
                room.release();
            }
        }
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
    }
}
