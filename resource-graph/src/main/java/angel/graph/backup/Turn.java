package angel.graph.backup;

import angel.base.Waiting;
import java.time.Duration;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Lets one piece of work run at a time, in the order of asking. Work that has the turn may take it again. */
final class Turn {
    private static final Logger LOG = LoggerFactory.getLogger(Turn.class);
    private static final Duration STOP_PATIENCE = Duration.ofSeconds(10);

    private final ReentrantLock lock = new ReentrantLock(true);

    <T> T take(Supplier<T> work) {
        lock.lock();
        try {
            return work.get();
        } finally {
            lock.unlock();
        }
    }

    boolean isTaken() {
        return lock.isLocked();
    }

    /** For work that has been told to stop. */
    void awaitFree() {
        if (Waiting.upTo(STOP_PATIENCE, lock::tryLock)) {
            lock.unlock();
        } else {
            LOG.warn("A backup or restore is stuck on a disk that does not answer, and is cut short.");
        }
    }
}
