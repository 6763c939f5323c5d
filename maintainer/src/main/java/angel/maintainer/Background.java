package angel.maintainer;

import angel.base.Failure;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BooleanSupplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Runs work that no caller waits for, and whose failure therefore goes to the log. Thread-safe. */
public final class Background {
    private static final Logger LOG = LoggerFactory.getLogger(Background.class);

    private final String subject;
    private final Executor executor;
    private final BooleanSupplier isRunning;

    /** The log calls the work {@code subject}. */
    public Background(String subject, Executor executor, BooleanSupplier isRunning) {
        this.subject = subject;
        this.executor = executor;
        this.isRunning = isRunning;
    }

    /** Starts the work, unless the last that was started with this flag is still under way. */
    public void startUnless(AtomicBoolean isBusy, Runnable work) {
        if (isRunning.getAsBoolean() && isBusy.compareAndSet(false, true)) {
            executor.execute(() -> {
                try {
                    tolerate(work);
                } finally {
                    isBusy.set(false);
                }
            });
        }
    }

    /** Does the work on this thread. Stopping makes work fail, which is not worth a warning. */
    public void tolerate(Runnable work) {
        try {
            work.run();
        } catch (Failure e) {
            if (isRunning.getAsBoolean()) {
                LOG.warn("{} failed: {}", subject, e.getMessage());
            }
        } catch (RuntimeException e) {
            LOG.error("{} failed.", subject, e);
        }
    }
}
