package angel.peer;

import angel.keys.OwnerId;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.LoadingCache;
import java.util.Optional;
import java.util.concurrent.Semaphore;

/**
 * Bounds the memory that friends' large messages take together: each needs a turn, and waits for one unread. No caller
 * gets over half of them, so that one who sends slowly cannot hold up the others.
 */
final class Turns {
    private final Semaphore all;
    private final LoadingCache<Optional<OwnerId>, Semaphore> each;

    /** Gives back the turn. */
    interface Turn extends AutoCloseable {
        @Override
        void close();
    }

    /** As many as fit into a quarter of the heap, and at least two. */
    Turns(long bytesEach, int maxPerCaller) {
        int turns = (int) Math.max(2, Math.min(1024, Runtime.getRuntime().maxMemory() / 4 / bytesEach));
        this.all = new Semaphore(turns, /* fair= */ true);
        this.each = Caffeine.newBuilder()
                .executor(Runnable::run)
                .maximumSize(4096)
                .build(caller -> new Semaphore(Math.min(maxPerCaller, turns / 2), /* fair= */ true));
    }

    /** Strangers, for whom {@code caller} is empty, count as one. */
    Turn await(Optional<OwnerId> caller) {
        Semaphore own = each.get(caller);
        own.acquireUninterruptibly();
        all.acquireUninterruptibly();
        return () -> {
            all.release();
            own.release();
        };
    }
}
