package angel.maintainer;

import angel.base.Waiting;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.function.LongSupplier;

/** Waits for work on other threads for as long as it gets somewhere, so that a node that stalls holds nobody up. */
public final class Patience {
    private Patience() {}

    /** Returns whether {@code work} ended, rather than {@code progress} standing still for {@code span}. */
    @SuppressWarnings("FutureReturnValueIgnored") // Counting down cannot fail.
    public static boolean await(CompletableFuture<?> work, LongSupplier progress, Duration span) {
        CountDownLatch ended = new CountDownLatch(1);
        work.whenComplete((result, failure) -> ended.countDown());
        for (long before = progress.getAsLong(); !Waiting.upTo(span, ended::await); before = progress.getAsLong()) {
            if (progress.getAsLong() == before) {
                return false;
            }
        }
        return true;
    }
}
