package angel.graph.backup;

import angel.base.Durations;
import angel.graph.tree.Batch;
import angel.graph.tree.Snapshot;
import angel.graph.tree.Tree;
import angel.graph.tree.TreePath;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.random.RandomGenerator;

/**
 * A run's view of the tree and its changes to it. Changes are committed as the run goes, which is all that resuming
 * takes. The batch and the snapshot keep garbage alive, so a long run exchanges them for new ones.
 */
final class Ledger implements AutoCloseable {
    /** Only what is committed can go to hosts, and so make room under a cache limit. */
    private static final long COMMIT_BYTES = 64 << 20;

    private static final int COMMIT_CHANGES = 1000;
    private static final Duration COMMIT_EVERY = Duration.ofSeconds(3);
    private static final Duration RENEW_EVERY = Duration.ofMinutes(1);

    private final Tree tree;
    private final InstantSource clock;
    private final RandomGenerator random;
    private final Job job;
    private volatile Batch batch;
    private volatile Instant committed;
    private volatile long committedBytes;
    private volatile Snapshot snapshot;
    private Instant renewed;

    Ledger(Tree tree, InstantSource clock, RandomGenerator random, Job job) {
        this.random = random;
        this.tree = tree;
        this.clock = clock;
        this.job = job;
        renewed = clock.instant();
        committed = renewed;
        batch = tree.batch();
        snapshot = tree.snapshot();
    }

    Batch batch() {
        return batch;
    }

    /** Its items are good until the next {@link #renew}. */
    Snapshot snapshot() {
        return snapshot;
    }

    /** Queues a move to a free name in the same folder. What a cut-off run leaves there, the next takes for a rename. */
    TreePath moveAside(TreePath path) {
        TreePath aside = path.parent().child(".angel-moving-" + Long.toHexString(random.nextLong()));
        batch.move(path, aside);
        return aside;
    }

    void commitIfDue() {
        if (batch.size() >= COMMIT_CHANGES
                || job.bytes.get() - committedBytes >= COMMIT_BYTES
                || hasPassed(COMMIT_EVERY, committed)) {
            commit();
        }
    }

    void commit() {
        committed = clock.instant();
        committedBytes = job.bytes.get();
        batch.commit()
                .forEach(refused ->
                        job.skip(refused.path(), String.valueOf(refused.reason().getMessage())));
    }

    boolean isOld() {
        return hasPassed(RENEW_EVERY, renewed);
    }

    /** No other thread may be using the batch. */
    void renew() {
        commit();
        close();
        batch = tree.batch();
        snapshot = tree.snapshot();
        renewed = clock.instant();
    }

    private boolean hasPassed(Duration span, Instant since) {
        return Durations.hasPassed(span, since, clock.instant());
    }

    @Override
    public void close() {
        snapshot.close();
        batch.close();
    }

    boolean mayMove(TreePath from, TreePath to) {
        return !tree.policies().entersScratch(from, to);
    }
}
