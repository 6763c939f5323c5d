package angel.graph.clone;

import angel.keys.ObjectId;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Finds what is missing below a root. It leaves what it learns in the index and passes over parts known to be there, so
 * its cost follows what has changed, not the size of the tree.
 */
final class Gaps implements Walk.Visitor {
    private final ObjectStore store;
    private final Coverage goal;
    private final int limit;
    private final long losses;
    private final List<Ref> found = new ArrayList<>();
    // Keeps a graph with shared parts from being walked once for each path to them.
    private final Map<ObjectId, Coverage> fellShort = new HashMap<>();
    private final Set<ObjectId> seenMissing = new HashSet<>();
    private final boolean remembers;

    /** Serves a walk that leaves nothing in the index: for each placement's stamp, the serials of the parts already entered. */
    private final Map<Long, BitSet> entered = new HashMap<>();

    private int skip;

    private Gaps(ObjectStore store, Coverage goal, int skip, int limit, boolean remembers) {
        this.remembers = remembers;
        this.store = store;
        this.goal = goal;
        this.skip = skip;
        this.limit = limit;
        this.losses = store.losses();
    }

    /** Up to {@code limit} missing objects, after the first {@code skip}. None at all means the goal is reached. */
    static List<Ref> below(ObjectStore store, Ref root, Portion portion, Coverage goal, int skip, int limit) {
        Gaps gaps = new Gaps(store, goal, skip, limit, /* remembers= */ true);
        Walk.run(store, root, portion, gaps);
        return gaps.found;
    }

    static Coverage coverage(ObjectStore store, Ref root, Portion portion) {
        return coverage(store, root, portion, /* remembers= */ true);
    }

    /** Leaves nothing in the index, where it could come to vouch for what a collection is about to free. */
    static Coverage coverageReadOnly(ObjectStore store, Ref root, Portion portion) {
        return coverage(store, root, portion, /* remembers= */ false);
    }

    private static Coverage coverage(ObjectStore store, Ref root, Portion portion, boolean remembers) {
        for (Coverage goal : List.of(Coverage.WHOLE, Coverage.OUTLINE)) {
            Gaps gaps = new Gaps(store, goal, 0, 1, remembers);
            Walk.run(store, root, portion, gaps);
            if (gaps.found.isEmpty()) {
                return goal;
            }
        }
        return Coverage.PARTIAL;
    }

    @Override
    public @Nullable Coverage before(Ref ref, Indexed entry, Portion portion) {
        Coverage known = entry.coverageAt(losses ^ portion.stamp());
        if (known.reaches(goal)) {
            return known;
        }
        Coverage found = fellShort.get(ref.id());
        return found == null && !remembers && wasEntered(entry, portion) ? goal : found;
    }

    private boolean wasEntered(Indexed entry, Portion portion) {
        BitSet serials = entered.computeIfAbsent(portion.stamp(), stamp -> new BitSet());
        boolean was = serials.get(entry.serial());
        serials.set(entry.serial());
        return was;
    }

    @Override
    public @Nullable Ref block(Ref block, Portion portion) {
        Ref due = portion.due(block);
        return due == null
                        || store.find(due.id()) != null
                        || (portion.host() == null && store.find(Kin.stub(block.id())) != null)
                ? null
                : due;
    }

    @Override
    public boolean missing(Ref ref) {
        boolean needed = goal == Coverage.WHOLE || !ref.kind().isContent();
        if (needed && seenMissing.add(ref.id()) && skip-- <= 0) {
            found.add(ref);
        }
        return found.size() < limit;
    }

    @Override
    public void after(Ref ref, Coverage coverage, Portion portion) {
        if (remembers) {
            store.setCoverage(ref.id(), coverage, losses, portion.stamp());
        }
        if (!coverage.reaches(goal)) {
            fellShort.put(ref.id(), coverage);
        }
    }
}
