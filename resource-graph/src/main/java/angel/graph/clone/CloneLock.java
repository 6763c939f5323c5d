package angel.graph.clone;

import angel.base.Waiting;
import java.time.Duration;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Lets one thread at a time change what a clone holds. It is reentrant. Unlike a monitor it knows when its holder is at
 * long work, such as a collection, so that a query can do without it instead of waiting.
 */
final class CloneLock {
    private @Nullable Thread holder;
    private int depth;
    private int longDepth;

    /** For work of a few disk operations. */
    void run(Runnable work) {
        call(() -> {
            work.run();
            return true;
        });
    }

    <T> T call(Supplier<T> work) {
        acquire(() -> false);
        try {
            return work.get();
        } finally {
            release();
        }
    }

    /** For work that grows with the clone. */
    void runLong(Runnable work) {
        callLong(() -> {
            work.run();
            return true;
        });
    }

    <T> T callLong(Supplier<T> work) {
        return call(() -> {
            countLong(1);
            try {
                return work.get();
            } finally {
                countLong(-1);
            }
        });
    }

    /** Empty, with nothing done, if another thread is at long work or begins some while this one waits. */
    <T> Optional<T> callUnlessBusy(Supplier<T> work) {
        if (!acquire(() -> longDepth > 0)) {
            return Optional.empty();
        }
        try {
            return Optional.of(work.get());
        } finally {
            release();
        }
    }

    private synchronized boolean acquire(BooleanSupplier givesUp) {
        while (!isAvailable()) {
            if (givesUp.getAsBoolean()) {
                return false;
            }
            Waiting.until(this, Duration.ofHours(1), () -> isAvailable() || givesUp.getAsBoolean());
        }
        holder = Thread.currentThread();
        depth++;
        return true;
    }

    private boolean isAvailable() {
        return holder == null || holder.equals(Thread.currentThread());
    }

    private synchronized void countLong(int change) {
        longDepth += change;
        notifyAll();
    }

    private synchronized void release() {
        if (--depth == 0) {
            holder = null;
            notifyAll();
        }
    }
}
