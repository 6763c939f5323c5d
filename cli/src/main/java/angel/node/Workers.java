package angel.node;

import angel.base.Waiting;
import java.time.Duration;
import java.util.concurrent.Executor;

/** Runs background tasks and knows when they are over. It never interrupts one: that would close the store's files. */
final class Workers implements Executor, AutoCloseable {
    static final Duration STOP_PATIENCE = Duration.ofSeconds(10);

    private final Executor threads;
    private int busy;

    Workers(Executor threads) {
        this.threads = threads;
    }

    @Override
    public void execute(Runnable task) {
        count(1);
        threads.execute(() -> {
            try {
                task.run();
            } finally {
                count(-1);
            }
        });
    }

    private synchronized void count(int change) {
        busy += change;
        notifyAll();
    }

    /** Waits a while for the tasks, which have been told to stop. One that outlasts this finds the store closed. */
    @Override
    public synchronized void close() {
        Waiting.until(this, STOP_PATIENCE, () -> busy == 0);
    }
}
