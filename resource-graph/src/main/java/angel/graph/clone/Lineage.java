package angel.graph.clone;

import angel.base.Decoder;
import angel.base.Encoder;
import angel.base.Malformed;
import java.util.ArrayList;
import java.util.List;

/**
 * Which earlier roots a root descends from. Revision numbers alone cannot tell: a home restored from a disk image, or
 * recovered from a stale friend, counts on from the past. So each run of the writer is a branch with a random id, and
 * a root lists the last revision that it inherits from each, its own branch last.
 */
public record Lineage(List<Tip> tips) {
    public static final Lineage NONE = new Lineage(List.of());

    // A branch that has dropped off the list counts as foreign, so its head is kept: the safe way to be wrong.
    private static final int MAX_BRANCHES = 256;

    /** The last revision on a branch. */
    public record Tip(long branch, long revision) {
        void write(Encoder out) {
            out.i64(branch).varint(revision);
        }

        static Tip read(Decoder in) {
            return new Tip(in.i64(), in.varint());
        }
    }

    /** The lineage of the next root. */
    public Lineage extend(long branch, long revision) {
        List<Tip> next = new ArrayList<>(tips);
        next.removeIf(tip -> tip.branch == branch);
        next.add(new Tip(branch, revision));
        return new Lineage(List.copyOf(next.subList(Math.max(0, next.size() - MAX_BRANCHES), next.size())));
    }

    Tip own() {
        if (tips.isEmpty()) {
            throw new Malformed("A root has no lineage.");
        }
        return tips.get(tips.size() - 1);
    }

    boolean includes(Tip earlier) {
        return tips.stream().anyMatch(tip -> tip.branch == earlier.branch && tip.revision >= earlier.revision);
    }

    void write(Encoder out) {
        out.varint(tips.size());
        tips.forEach(tip -> tip.write(out));
    }

    static Lineage read(Decoder in) {
        return new Lineage(in.list(MAX_BRANCHES, () -> Tip.read(in)));
    }
}
