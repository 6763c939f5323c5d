package angel.graph.clone;

import angel.keys.ObjectId;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Frees what no head or pin leads to, by marking and sweeping. Reference counts would be quicker, but one wrong count
 * loses data, and the index that would hold them is not trusted that far.
 */
final class Collector implements Walk.Visitor {
    private static final int SLICE = 8192;
    private static final long WORTH_COMPACTING_BYTES = 8 << 20;

    private final ObjectStore store;
    private final ObjectStore.Mark floor;
    private final BitSet marked = new BitSet();

    /** Everything stored from {@code floor} on is kept, since work in progress may be about to refer to it. */
    Collector(ObjectStore store, ObjectStore.Mark floor) {
        this.store = store;
        this.floor = floor;
    }

    /**
     * Keeps what lies below a root.
     *
     * @return false if a header or page is missing, so that what lies below that could not be marked
     */
    boolean mark(Ref root) {
        return Walk.run(store, root, this).reaches(Coverage.OUTLINE);
    }

    @Override
    public @Nullable Coverage before(Ref ref, Indexed entry) {
        int serial = entry.serial();
        boolean seen = marked.get(serial);
        marked.set(serial);
        return seen || ref.kind() == ObjectKind.DATA ? Coverage.WHOLE : null;
    }

    @Override
    public boolean missing(Ref ref) {
        return true;
    }

    void sweep() {
        // No dead parent may go on vouching for children that are swept before it.
        long losses = store.losses();
        forEachDead(dead -> dead.forEach(id -> store.setCoverage(id, Coverage.PARTIAL, losses)));
        forEachDead(dead -> store.destroy(dead, floor));
        store.sparsePacks(WORTH_COMPACTING_BYTES).forEach(store::compact);
    }

    private void forEachDead(Consumer<List<ObjectId>> action) {
        List<ObjectId> dead = new ArrayList<>();
        List<Indexed> slice = store.slice(0, SLICE);
        while (!slice.isEmpty()) {
            for (Indexed entry : slice) {
                if (entry.serial() < floor.serial() && !marked.get(entry.serial())) {
                    dead.add(entry.id());
                }
            }
            slice = store.slice(slice.get(slice.size() - 1).serial() + 1L, SLICE);
            if (dead.size() >= SLICE || (slice.isEmpty() && !dead.isEmpty())) {
                action.accept(dead);
                dead.clear();
            }
        }
    }
}
