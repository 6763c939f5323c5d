package angel.maintainer;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.LongSupplier;

/** Waits for work on other threads for as long as it gets somewhere, so that a node that stalls holds nobody up. */
final class Patience {
    private Patience() {}

    /** Returns whether {@code work} ended, rather than {@code progress} standing still for {@code span}. */
    static boolean await(CompletableFuture<?> work, LongSupplier progress, Duration span) {
        while (true) {
            long before = progress.getAsLong();
            try {
                work.get(span.toMillis(), TimeUnit.MILLISECONDS);
                return true;
            } catch (ExecutionException e) {
                return true;
            } catch (TimeoutException e) {
                if (progress.getAsLong() == before) {
                    return false;
                }
            } catch (InterruptedException e) {
                throw new IllegalStateException("Nothing in Angel interrupts a thread.", e);
            }
        }
    }
}
