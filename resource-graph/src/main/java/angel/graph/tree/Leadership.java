package angel.graph.tree;

import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.BooleanSupplier;

/** Lets one thread at a time do a step of the work that many wait for. Those whose part is done leave without a turn. */
final class Leadership {
    private final ReentrantLock lock = new ReentrantLock();
    private final Condition stepEnded = lock.newCondition();
    private boolean taken;

    void until(BooleanSupplier done, Runnable step) {
        while (takeUnless(done)) {
            try {
                step.run();
            } finally {
                giveUp();
            }
        }
    }

    private boolean takeUnless(BooleanSupplier done) {
        lock.lock();
        try {
            while (!done.getAsBoolean()) {
                if (!taken) {
                    taken = true;
                    return true;
                }
                stepEnded.awaitUninterruptibly();
            }
            return false;
        } finally {
            lock.unlock();
        }
    }

    private void giveUp() {
        lock.lock();
        try {
            taken = false;
            stepEnded.signalAll();
        } finally {
            lock.unlock();
        }
    }
}
