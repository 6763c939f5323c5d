package angel.graph.clone;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Goes through the graph below a root, depth first, without recursion and in bounded memory. */
final class Walk {
    /** Far above any real tree: a path of 256 folders of a million entries each holds under 100,000. */
    private static final int MAX_PENDING_REFS = 400_000;

    /** What a walk does at each edge. */
    interface Visitor {
        /** The coverage below a header or page if that is settled, or null to have the walk read it and go on. */
        @Nullable
        Coverage before(Ref ref, Indexed entry, Portion portion);

        /** Returns what is missing of a block, if anything. */
        @Nullable
        Ref block(Ref block, Portion portion);

        /** Returns whether to go on. */
        boolean missing(Ref ref);

        default void after(Ref ref, Coverage found, Portion portion) {}
    }

    private static final class Level {
        private final Ref ref;
        private final Deque<Ref> pending;
        private final Portion portion;
        private Coverage coverage = Coverage.WHOLE;

        Level(Ref ref, List<Ref> children, Portion portion) {
            this.ref = ref;
            this.pending = new ArrayDeque<>(children);
            this.portion = portion;
        }
    }

    private Walk() {}

    /** Returns the root's coverage, or {@link Coverage#PARTIAL} if the visitor stopped the walk. */
    static Coverage run(ObjectStore store, Ref root, Portion above, Visitor visitor) {
        Level top = new Level(root, List.of(root), above);
        Deque<Level> path = new ArrayDeque<>(List.of(top));
        int held = 1;
        while (true) {
            Level level = path.getFirst();
            Ref ref = level.pending.poll();
            if (ref == null) {
                if (level == top) {
                    return top.coverage;
                }
                path.pop();
                held--;
                visitor.after(level.ref, level.coverage, path.getFirst().portion);
                path.getFirst().coverage = path.getFirst().coverage.atMost(level.coverage);
                continue;
            }
            if (store.tombstones().covers(ref)) {
                // It is not missing, so nothing repairs it, and what else the revision has is still whole.
                held--;
                continue;
            }
            if (ref.kind().isContent()) {
                held--;
                Ref lacking = visitor.block(ref, level.portion);
                if (lacking != null && !visitor.missing(lacking)) {
                    return Coverage.PARTIAL;
                }
                level.coverage = level.coverage.atMost(lacking == null ? Coverage.WHOLE : Coverage.OUTLINE);
                continue;
            }
            Indexed entry = store.find(ref.id());
            Coverage found = entry == null ? null : visitor.before(ref, entry, level.portion);
            if (entry != null && found == null) {
                Optional<GraphObject> object = store.read(ref.id());
                if (object.isPresent()) {
                    List<Ref> children = object.get().layout().refs();
                    held += children.size();
                    if (held > MAX_PENDING_REFS) {
                        throw new Refusal(Refusal.Reason.INVALID, "The graph is nested deeper than any real tree.");
                    }
                    path.push(new Level(
                            ref,
                            children,
                            level == top ? above.belowTop(ref, object.get()) : level.portion.below(ref)));
                    continue;
                }
            }
            held--;
            if (found == null) {
                if (!visitor.missing(ref)) {
                    return Coverage.PARTIAL;
                }
                found = Coverage.PARTIAL;
            }
            level.coverage = level.coverage.atMost(found);
        }
    }
}
