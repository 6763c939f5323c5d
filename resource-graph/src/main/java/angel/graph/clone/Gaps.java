package angel.graph.clone;

import angel.keys.ObjectId;
import java.util.ArrayList;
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
    private int skip;

    private Gaps(ObjectStore store, Coverage goal, int skip, int limit) {
        this.store = store;
        this.goal = goal;
        this.skip = skip;
        this.limit = limit;
        this.losses = store.losses();
    }

    /** Up to {@code limit} missing objects, after the first {@code skip}. None at all means the goal is reached. */
    static List<Ref> below(ObjectStore store, Ref root, Portion portion, Coverage goal, int skip, int limit) {
        Gaps gaps = new Gaps(store, goal, skip, limit);
        Walk.run(store, root, portion, gaps);
        return gaps.found;
    }

    static Coverage coverage(ObjectStore store, Ref root, Portion portion) {
        if (below(store, root, portion, Coverage.WHOLE, 0, 1).isEmpty()) {
            return Coverage.WHOLE;
        }
        return below(store, root, portion, Coverage.OUTLINE, 0, 1).isEmpty() ? Coverage.OUTLINE : Coverage.PARTIAL;
    }

    @Override
    public @Nullable Coverage before(Ref ref, Indexed entry, Portion portion) {
        Coverage known = entry.coverageAt(losses ^ portion.stamp());
        return known.reaches(goal) ? known : fellShort.get(ref.id());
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
        store.setCoverage(ref.id(), coverage, losses, portion.stamp());
        if (!coverage.reaches(goal)) {
            fellShort.put(ref.id(), coverage);
        }
    }
}
