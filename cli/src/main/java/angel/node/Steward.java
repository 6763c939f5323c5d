package angel.node;

import angel.base.Sizes;
import angel.graph.clone.Clone;
import angel.graph.clone.Placement;
import angel.graph.tree.Tree;
import angel.keys.ObjectId;
import angel.maintainer.Cache;
import angel.maintainer.Circle;
import angel.maintainer.Maintainer;
import angel.maintainer.Standing;
import angel.scratch.Scratch;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.function.UnaryOperator;

/** Looks after where the content lies: the seats of hosts, the scratch folders, the cache, and when hosts may let go of an old layout. */
final class Steward {
    /** Less than WebDAV clients wait for an answer. */
    private static final Duration WRITERS_WAIT = Duration.ofSeconds(20);

    private static final long NEARLY_FULL_BYTES = 256 << 20;
    private static final long WORTH_WAITING_BYTES = 32 << 20;

    private final Tree tree;
    private final Clone own;
    private final Circle circle;
    private final Maintainer maintainer;
    private final Seating seating;
    private final Scratch scratch;
    private final Cache cache;
    private final Executor executor;
    private final Object reliefLock = new Object();
    private CompletableFuture<Void> relief = CompletableFuture.completedFuture(null);
    private volatile long usedAfterRelief;

    Steward(
            Tree tree,
            Clone own,
            Circle circle,
            Maintainer maintainer,
            Seating seating,
            Scratch scratch,
            Executor executor) {
        this.tree = tree;
        this.own = own;
        this.circle = circle;
        this.maintainer = maintainer;
        this.seating = seating;
        this.scratch = scratch;
        this.cache = new Cache(circle);
        this.executor = executor;
    }

    Seating seating() {
        return seating;
    }

    Scratch scratch() {
        return scratch;
    }

    void apply(Function<Setting, String> value) {
        seating.setGrace(Setting.duration(value.apply(Setting.POLICY_GRACE)));
        own.drops().limitTo(Setting.size(value.apply(Setting.CACHE_LIMIT)));
    }

    boolean isCacheLimited() {
        return own.drops().limit() > 0;
    }

    /** Returns whether there is something new in it. */
    synchronized boolean place(UnaryOperator<Placement> change) {
        Placement before = tree.policies().placement();
        Placement next = seating.reseat(change.apply(before));
        if (!next.equals(before)) {
            tree.policies().place(next);
            tree.endEpoch();
            // What they take under the new one is to be audited before anything of the old one goes.
            circle.friends().hosts().forEach(host -> circle.standing(host).distrust());
        }
        return !next.equals(before);
    }

    /** Returns whether hosts should be visited again. */
    boolean step() {
        boolean isNews = !circle.layout().placement().isEverywhere() && place(same -> same);
        ObjectId root = own.newest().orElseThrow().root();
        cache.evict();
        if (own.drops().count() > 0) {
            isNews |= cache.recall(seating.notOverdue()::contains);
        }
        usedAfterRelief = Math.min(usedAfterRelief, own.usedBytes());
        return (isPlaced(root) && circle.layout().announcePlaced(root)) || isNews;
    }

    private boolean isPlaced(ObjectId root) {
        Placement placement = own.placement(root);
        return !placement.isEverywhere()
                && Seating.required(placement)
                        <= placement.seats().stream()
                                .filter(seat -> seat.weight() > 0)
                                .count()
                && placement.seats().stream()
                        .filter(seat -> seat.weight() > 0)
                        .allMatch(seat -> circle.friends()
                                .find(seat.host())
                                .filter(host -> circle.isCurrent(host) && circle.isVerified(host))
                                .isPresent())
                && circle.isWholeAtHome()
                && scratch.isPlaced(root)
                && own.newest().orElseThrow().root().equals(root);
    }

    /** Has a writer wait, once the cache is well over its limit, until hosts have taken what is there. */
    void makeRoom(boolean isPatient) {
        long limit = own.drops().limit();
        if (limit == 0) {
            return;
        }
        boolean isNearlyFull = own.freeBytes() < NEARLY_FULL_BYTES;
        if (own.usedBytes()
                > Math.max(limit, usedAfterRelief)
                        + (isNearlyFull ? WORTH_WAITING_BYTES : Math.max(WORTH_WAITING_BYTES, limit / 2))) {
            CompletableFuture<Void> work = startRelief();
            (isPatient || isNearlyFull
                            ? work
                            : work.copy().completeOnTimeout(null, WRITERS_WAIT.toSeconds(), TimeUnit.SECONDS))
                    .join();
        }
    }

    private CompletableFuture<Void> startRelief() {
        synchronized (reliefLock) {
            if (relief.isDone()) {
                // If it fails the write goes on, and the status says what is wrong with the hosts.
                relief = CompletableFuture.runAsync(
                                () -> {
                                    maintainer.sync(tree.endEpoch(), /* patient= */ false);
                                    cache.evict();
                                },
                                executor)
                        .exceptionally(e -> null)
                        .thenRun(() -> usedAfterRelief = own.usedBytes());
            }
            return relief;
        }
    }

    List<String> warnings() {
        List<String> warnings = new ArrayList<>(seating.warnings(circle.layout().placement()));
        warnings.addAll(scratch.warnings());
        long limit = own.drops().limit();
        if (limit > 0
                && own.usedBytes() > limit
                && circle.layout()
                                .spare(host -> seating.isUsable(host)
                                        || circle.standing(host).reach() == Standing.Reach.UNTRIED)
                        < 1) {
            warnings.add(
                    "This machine keeps %s, over its cache-limit of %s. It drops only what it could get back even if a host were lost: add or reconnect one."
                            .formatted(Sizes.format(own.usedBytes()), Sizes.format(limit)));
        }
        return warnings;
    }
}
