package angel.graph.tree;

import angel.graph.clone.Clone;
import angel.graph.clone.Pin;
import angel.graph.clone.Ref;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/** Keeps the collector away from everything that the tree in memory, a reader or an unfinished write may need. */
final class Holds {
    /** A write's hold: on the state that it builds on, and on the blocks that it stores. */
    final class Write implements AutoCloseable {
        private final Pin base = share();
        private final Pin stored = clone.pin();
        private long committedAt;
        private boolean closed;

        /** From now on the hold also lasts until an epoch has sealed the state of {@code time}. */
        void committed(long time) {
            synchronized (Holds.this) {
                committedAt = time;
            }
        }

        @Override
        public void close() {
            synchronized (Holds.this) {
                closed = true;
                if (isDone()) {
                    release();
                }
            }
        }

        private boolean isDone() {
            return closed && committedAt <= sealedAt;
        }

        private void release() {
            if (writes.remove(this)) {
                base.close();
                stored.close();
            }
        }
    }

    private final Clone clone;
    private final Set<Write> writes = new HashSet<>();
    private Pin base;
    private long sealedAt;

    /** Until {@link #sealed} is called nothing is known about what the intent log names, so everything is held. */
    Holds(Clone clone) {
        this.clone = clone;
        this.base = clone.pinEverything();
    }

    /** A hold on whatever state is read from the committer after this returns. */
    synchronized Pin share() {
        return base.share();
    }

    synchronized Write beginWrite() {
        Write write = new Write();
        writes.add(write);
        return write;
    }

    /**
     * Moves the base on to a root that is now durable.
     *
     * @param since pinned when that root's state was taken
     */
    synchronized void sealed(Ref root, long time, Pin since) {
        sealedAt = time;
        Map<Boolean, List<Write>> byDone = writes.stream().collect(Collectors.partitioningBy(Write::isDone));
        List<Pin> unfinished = new ArrayList<>(List.of(since));
        byDone.getOrDefault(false, List.of()).forEach(write -> unfinished.add(write.stored));
        Pin before = base;
        base = clone.pin(root, unfinished);
        before.close();
        byDone.getOrDefault(true, List.of()).forEach(Write::release);
    }
}
