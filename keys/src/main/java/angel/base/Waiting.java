package angel.base;

import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;

/** Timed waits. Nothing in Angel interrupts a thread, since that closes the files it is using, so an interrupt is a fault. */
public final class Waiting {
    /** A method of the JDK's that waits, and says whether what it waited for came about. */
    public interface Timed {
        boolean await(long amount, TimeUnit unit) throws InterruptedException;
    }

    private Waiting() {}

    public static boolean upTo(Duration span, Timed wait) {
        try {
            return wait.await(span.toNanos(), TimeUnit.NANOSECONDS);
        } catch (InterruptedException e) {
            throw new IllegalStateException("Nothing in Angel interrupts a thread.", e);
        }
    }

    /** Waits on a monitor, which the caller holds, until a condition is true. Returns whether it is. */
    public static boolean until(Object monitor, Duration span, BooleanSupplier condition) {
        return upTo(span, (amount, unit) -> {
            long deadline = System.nanoTime() + amount;
            for (long left = amount; !condition.getAsBoolean() && left > 0; left = deadline - System.nanoTime()) {
                unit.timedWait(monitor, left);
            }
            return condition.getAsBoolean();
        });
    }
}
