package angel.maintainer;

import angel.graph.clone.Clone;
import angel.graph.clone.Placement;
import angel.graph.clone.Replica;
import angel.keys.ObjectId;
import angel.keys.OwnerId;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;

/**
 * Frees what a host still has of spread folders when it returns to find that it was replaced. The owner's letter would allow
 * that too, but the owner may be away. No election is needed, since the policy names the keepers, and they never drop
 * their parts; each must show its part of every block that is to go.
 */
final class Retirement {
    private static final Duration RETRY_AFTER = Duration.ofHours(1);

    /** The hosts that have passed on one revision, and when the others last failed. */
    private record Tally(ObjectId root, Set<OwnerId> passed, Map<OwnerId, Instant> failed, AtomicBoolean hasSurplus) {}

    private final Parts parts;
    private final Map<OwnerId, Tally> tallies = new ConcurrentHashMap<>();

    Retirement(Parts parts) {
        this.parts = parts;
    }

    /** Examines another host that says it has its part of {@code root}, if this one has no part in that. */
    void examine(Clone clone, OwnerId fellow, Replica there, ObjectId root) {
        Placement placement = clone.placement(root);
        if (!placement.isSeated(fellow)
                || placement.isSeated(parts.self())
                || clone.newest().filter(head -> head.root().equals(root)).isEmpty()) {
            return;
        }
        Tally tally = tallies.compute(
                clone.owner(),
                (owner, known) -> known != null && known.root.equals(root)
                        ? known
                        : new Tally(
                                root, ConcurrentHashMap.newKeySet(), new ConcurrentHashMap<>(), new AtomicBoolean()));
        if (tally.passed.contains(fellow) || !parts.hasPassed(RETRY_AFTER, tally.failed.get(fellow))) {
            return;
        }
        Examination exam = new Examination(clone, there, root, parts);
        boolean isThrough = clone.inventory(root)
                .map(inventory -> exam.askForPartsOfWhatIsHere(inventory.at(fellow)))
                .orElse(false);
        if (!isThrough || exam.failures() > 0 || exam.wasDeclined() || exam.isInconclusive()) {
            tally.failed.put(fellow, parts.now());
            return;
        }
        tally.passed.add(fellow);
        List<OwnerId> keepers = placement.seats().stream()
                .filter(seat -> seat.weight() > 0)
                .map(Placement.Seat::host)
                .toList();
        // With fewer seats than a rule takes, what is here may be the copy that makes up the number.
        tally.hasSurplus.compareAndSet(false, exam.hasAsked());
        if (tally.hasSurplus.get()
                && tally.passed.containsAll(keepers)
                && placement.spreads().allMatch(spread -> spread.hosts() <= keepers.size())) {
            clone.collectGarbage(root);
        }
    }
}
