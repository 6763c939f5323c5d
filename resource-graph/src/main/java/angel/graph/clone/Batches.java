package angel.graph.clone;

import java.util.ArrayList;
import java.util.List;

/** Splits a list of references into runs of a bounded number and size. */
public final class Batches {
    private Batches() {}

    public static List<List<Ref>> of(List<Ref> refs, int maxCount, long maxBytes) {
        List<List<Ref>> batches = new ArrayList<>();
        for (List<Ref> rest = refs; !rest.isEmpty(); ) {
            List<Ref> batch = first(rest, maxCount, maxBytes);
            batches.add(batch);
            rest = rest.subList(batch.size(), rest.size());
        }
        return batches;
    }

    /** The longest beginning of {@code refs} within the limits, but at least one. */
    public static List<Ref> first(List<Ref> refs, int maxCount, long maxBytes) {
        int count = 1;
        long bytes = refs.get(0).size();
        while (count < Math.min(maxCount, refs.size())
                && bytes + refs.get(count).size() <= maxBytes) {
            bytes += refs.get(count++).size();
        }
        return refs.subList(0, count);
    }
}
