package angel.graph.clone;

import angel.keys.ObjectId;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Frees what no head or pin leads to, by marking and sweeping. Reference counts would be quicker, but one wrong count
 * loses data, and the index that would hold them is not trusted that far.
 */
final class Collector {

    private final ObjectStore store;
    private final ObjectStore.Mark floor;
    private final Portion above;
    private final BitSet marked = new BitSet();
    /** Two revisions may share a folder and place it differently. */
    private final Map<List<Object>, BitSet> entered = new HashMap<>();

    private boolean isStamped;

    /** Everything stored from {@code floor} on is kept, since work in progress may be about to refer to it. */
    Collector(ObjectStore store, ObjectStore.Mark floor, Portion above) {
        this.above = above;
        this.store = store;
        this.floor = floor;
    }

    /**
     * Keeps what lies below a root.
     *
     * @param isPlaced whether all hosts have their parts of it. Until then this one keeps what an earlier placement gave it.
     * @return false if a header or page is missing, so that what lies below that could not be marked
     */
    boolean mark(Ref root, boolean isPlaced) {
        return Walk.run(store, root, above, new Walk.Visitor() {
                    @Override
                    public @Nullable Coverage before(Ref ref, Indexed entry, Portion portion) {
                        BitSet seen = entered.computeIfAbsent(List.of(portion.stamp(), isPlaced), key -> new BitSet());
                        boolean wasSeen = seen.get(entry.serial());
                        seen.set(entry.serial());
                        isStamped |= portion.stamp() != 0;
                        marked.set(entry.serial());
                        return wasSeen ? Coverage.WHOLE : null;
                    }

                    @Override
                    public @Nullable Ref block(Ref block, Portion portion) {
                        Ref due = portion.due(block);
                        boolean isHere = due != null && keep(due.id());
                        boolean isDone = isPlaced && (due == null || isHere);
                        if (!isDone && !(isHere && block.equals(due)) && !keep(block.id())) {
                            store.kin(block.id()).forEach(Collector.this::keep);
                        }
                        return null;
                    }

                    @Override
                    public boolean missing(Ref ref) {
                        return true;
                    }
                })
                .reaches(Coverage.OUTLINE);
    }

    private boolean keep(ObjectId id) {
        Indexed entry = store.find(id);
        if (entry != null) {
            marked.set(entry.serial());
        }
        return entry != null;
    }

    void sweep() {
        // No dead parent may go on vouching for children that are swept before it, nor a live one under another
        // placement.
        long losses = store.losses();
        forEachDead(dead -> dead.forEach(id -> store.setCoverage(id, Coverage.PARTIAL, losses, 0)));
        if (isStamped) {
            store.voidCoverage();
        }
        forEachDead(dead -> store.destroy(dead, floor));
        store.compactor().compactSparse(Long.MAX_VALUE);
    }

    private void forEachDead(Consumer<List<ObjectId>> action) {
        List<ObjectId> dead = new ArrayList<>();
        store.forEachSlice(slice -> {
            for (Indexed entry : slice) {
                if (entry.serial() < floor.serial() && !marked.get(entry.serial())) {
                    dead.add(entry.id());
                    isStamped |= entry.isStamped() || Kin.isFragment(entry.id());
                }
            }
            if (dead.size() >= ObjectStore.SLICE) {
                action.accept(dead);
                dead.clear();
            }
        });
        if (!dead.isEmpty()) {
            action.accept(dead);
        }
    }
}
