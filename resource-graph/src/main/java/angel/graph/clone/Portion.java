package angel.graph.clone;

import angel.keys.OwnerId;
import org.jspecify.annotations.Nullable;

/**
 * What one holder is to keep of the blocks at some place in the graph.
 *
 * @param host null for the owner, who keeps every block, and can do without those of scratch folders
 */
record Portion(@Nullable OwnerId host, Placement placement, Spread spread) {
    /** Above a root, or anywhere if every block is to count. */
    static Portion of(@Nullable OwnerId host) {
        return new Portion(host, Placement.EVERYWHERE, Spread.EVERYWHERE);
    }

    /** Below the object at which a walk begins, which may be a root. */
    Portion belowTop(Ref ref, GraphObject object) {
        Header header = ref.kind() == ObjectKind.HEADER ? Header.of(object) : null;
        return header != null && header.kind() == Header.Kind.ROOT
                ? new Portion(host, header.placement(), header.placement().standard())
                : below(ref);
    }

    Portion below(Ref ref) {
        Spread rule = placement.rules().get(ref.child());
        return rule == null ? this : new Portion(host, placement, rule);
    }

    @Nullable
    Ref due(Ref block) {
        return host != null ? placement.due(block, spread, host) : spread.equals(Spread.SCRATCH) ? null : block;
    }

    /** The same for two portions that ask the same of everything below. It is 0 if that is every block. */
    long stamp() {
        return placement.rules().isEmpty() && (host == null || spread.equals(Spread.EVERYWHERE))
                ? 0
                : (placement.fingerprint() + (spread.needed() * 64L + spread.hosts()) * 0x9E3779B97F4A7C15L) >>> 1;
    }
}
