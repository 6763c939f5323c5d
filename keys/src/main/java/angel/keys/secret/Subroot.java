package angel.keys.secret;

import angel.base.Decoder;
import angel.base.Encoder;
import angel.base.Malformed;
import java.util.List;

/** A node of a keyed hash tree. It yields the keys of the leaves below it, and of no others. */
final class Subroot {
    /** Stands in for infinity, and leaves room to add without overflow. */
    static final long LEAVES = 1L << 62;

    private static final int LEAF_LEVEL = 6;
    private static final int FANOUT_BITS = 2;

    private final int level;
    private final long offset;
    private final byte[] value;

    private Subroot(int level, long offset, byte[] value) {
        this.level = level;
        this.offset = offset;
        this.value = value;
    }

    static Subroot trueRoot(byte[] value) {
        return new Subroot(0, 0, value);
    }

    static Subroot read(Decoder in) {
        int level = in.count(LEAF_LEVEL);
        long offset = in.varint();
        if (offset >= LEAVES / span(level)) {
            throw new Malformed("A root list names a node outside the tree.");
        }
        return new Subroot(level, offset, in.raw(Secrets.BYTES));
    }

    void write(Encoder out) {
        out.varint(level).varint(offset).raw(value);
    }

    long start() {
        return offset * span(level);
    }

    long end() {
        return start() + span(level);
    }

    /** The leaf must lie below this node. */
    SealingKey derive(long leaf) {
        Subroot node = this;
        while (node.level < LEAF_LEVEL) {
            node = node.childOver(leaf);
        }
        return new SealingKey(node.value);
    }

    /** Adds, in order, the fewest nodes that cover just those of this node's leaves that lie in [from, to). */
    void cover(long from, long to, List<Subroot> into) {
        if (from <= start() && end() <= to) {
            into.add(this);
            return;
        }
        long leaf = Math.max(from, start());
        long end = Math.min(to, end());
        if ((end - leaf) / span(level + 1) > RootList.MOST_SUBROOTS) {
            throw new IllegalArgumentException(
                    "A true root has too many children to list: cover the leaves in use before revoking any.");
        }
        while (leaf < end) {
            Subroot child = childOver(leaf);
            child.cover(from, to, into);
            leaf = child.end();
        }
    }

    private Subroot childOver(long leaf) {
        int below = level + 1;
        long at = leaf / span(below);
        return new Subroot(
                below,
                at,
                Secrets.derive(value, "angel/1/tree", new Encoder().u8(below).i64(at)));
    }

    private static long span(int level) {
        return level == 0 ? LEAVES : 1L << (FANOUT_BITS * (LEAF_LEVEL - level));
    }
}
