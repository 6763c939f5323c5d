package angel.graph.backup;

import angel.graph.tree.Snapshot;
import angel.graph.tree.Tree;
import angel.graph.tree.TreePath;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Optional;
import java.util.concurrent.Executor;
import java.util.function.BiFunction;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Runs restores, one at a time. */
final class Restorer {
    private final Tree tree;
    private final Path home;
    private final Executor executor;
    private final BooleanSupplier isClosed;
    private final Turn turn = new Turn();
    private volatile @Nullable Job running;

    Restorer(Tree tree, Path home, Executor executor, BooleanSupplier isClosed) {
        this.executor = executor;
        this.tree = tree;
        this.home = home;
        this.isClosed = isClosed;
    }

    Report restore(TreePath path, @Nullable Instant at, String folder, boolean overwrite) {
        return restore(path, at, (snapshot, job) -> new Destination(folder, home, overwrite, local -> false));
    }

    /** {@code ranHere} says whether the place's backup has ever succeeded on this machine. */
    Report putBack(OriginalPlace place, @Nullable Instant at, boolean ranHere) {
        return restore(place.path(), at, (snapshot, job) -> place.destination(snapshot, home, ranHere, job));
    }

    private Report restore(TreePath path, @Nullable Instant at, BiFunction<Snapshot, Job, Destination> destination) {
        Job job = new Job(isClosed);
        return turn.take(() -> {
            try {
                running = job;
                job.checkNotStopped();
                if (at != null) {
                    tree.mounts().requireOwn(path);
                }
                try (Snapshot snapshot = tree.view()) {
                    Restore.run(snapshot, path, at, destination.apply(snapshot, job), job, executor);
                }
                return job.report();
            } finally {
                running = null;
            }
        });
    }

    boolean isBusy() {
        return turn.isTaken();
    }

    Optional<Report> soFar() {
        return Optional.ofNullable(running).map(Job::report);
    }

    void awaitStop() {
        turn.awaitFree();
    }
}
