package angel.graph.clone;

import angel.keys.ObjectId;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Decides which roots a clone must keep, and has a {@link Collector} free all else. The caller lets nothing arrive meanwhile. */
record Garbage(ObjectStore store, Heads heads, Hold hold, Pins pins, Portion portion) {
    /** Returns false if it did nothing. */
    boolean collect(@Nullable ObjectId placed) {
        store.verifyIndex();
        Collector collector;
        Map<Ref, Boolean> mustBeOutlined = new LinkedHashMap<>();
        List<Ref> arriving = new ArrayList<>();
        synchronized (pins) {
            List<Pin> held = pins.all();
            boolean isPlaced = heads.newestFirst().stream()
                    .limit(1)
                    .anyMatch(head -> head.envelope().root().equals(placed));
            collector = new Collector(store, pins.oldest(held), portion);
            hold.states().forEach(state -> mustBeOutlined.put(state.head().root(), isPlaced));
            for (Heads.Kept head : heads.newestFirst()) {
                if (head.reached() == Coverage.PARTIAL) {
                    arriving.add(head.root());
                } else {
                    mustBeOutlined.put(head.root(), isPlaced && head.root().id().equals(placed));
                }
            }
            held.forEach(pin -> pin.root().ifPresent(root -> mustBeOutlined.put(root, false)));
        }
        // Without its list of heads a clone would look like nothing but garbage.
        if (mustBeOutlined.isEmpty()
                || !mustBeOutlined.entrySet().stream()
                        .allMatch(root -> collector.mark(root.getKey(), root.getValue()))) {
            return false;
        }
        arriving.forEach(root -> collector.mark(root, false));
        collector.sweep();
        return true;
    }
}
