package angel.keys.secret;

import angel.base.Decoder;
import angel.base.Encoder;
import angel.base.Malformed;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.random.RandomGenerator;

/**
 * Lethe's encryption root list: the few nodes of keyed hash trees from which the keys of some leaves derive, and those
 * of no others. Leaves are numbered from zero to below 2<sup>62</sup>. Immutable.
 */
public final class RootList {
    static final int MOST_SUBROOTS = 1 << 24;

    private static final int VERSION = 1;

    // Sorted and disjoint.
    private final List<Subroot> subroots;

    private RootList(List<Subroot> subroots) {
        // The limit that read applies, so that nothing is written that cannot be read back.
        if (subroots.size() > MOST_SUBROOTS) {
            throw new IllegalArgumentException("A root list can have at most %d subroots.".formatted(MOST_SUBROOTS));
        }
        for (int i = 1; i < subroots.size(); i++) {
            if (subroots.get(i).start() < subroots.get(i - 1).end()) {
                throw new Malformed("A root list is out of order or covers a leaf twice.");
            }
        }
        this.subroots = subroots;
    }

    /** One encrypting root, which covers every leaf. */
    public static RootList fresh(RandomGenerator random) {
        return new RootList(List.of(Subroot.trueRoot(Secrets.random(random))));
    }

    /** Joins lists. Throws {@link Malformed} if two of them cover the same leaf. */
    public static RootList union(List<RootList> lists) {
        return new RootList(lists.stream()
                .flatMap(list -> list.subroots.stream())
                .sorted(Comparator.comparingLong(Subroot::start))
                .toList());
    }

    public static RootList read(Decoder in) {
        in.version(VERSION, "A root list");
        return new RootList(in.list(MOST_SUBROOTS, () -> Subroot.read(in)));
    }

    public void write(Encoder out) {
        out.u8(VERSION).varint(subroots.size());
        subroots.forEach(subroot -> subroot.write(out));
    }

    /** Throws {@link Malformed} if the leaf is not covered. */
    public SealingKey derive(long leaf) {
        int index = firstEndingAfter(leaf);
        if (index == subroots.size() || leaf < subroots.get(index).start()) {
            throw new Malformed("A root list has no key for leaf %d.".formatted(leaf));
        }
        return subroots.get(index).derive(leaf);
    }

    /** The fewest subroots for the covered leaves in [from, to). */
    RootList cover(long from, long to) {
        requireRange(from, to);
        List<Subroot> kept = new ArrayList<>();
        for (int i = firstEndingAfter(from);
                i < subroots.size() && subroots.get(i).start() < to;
                i++) {
            subroots.get(i).cover(from, to, kept);
        }
        return new RootList(kept);
    }

    /** Revokes all but these leaves, which may be in any order and repeat. Those not covered stay so. */
    public RootList keepOnly(long[] leaves) {
        long[] sorted = Arrays.stream(leaves).sorted().toArray();
        List<RootList> runs = new ArrayList<>();
        int first = 0;
        for (int i = 0; i < sorted.length; i++) {
            if (i + 1 == sorted.length || sorted[i + 1] - sorted[i] > 1) {
                runs.add(cover(sorted[first], sorted[i] + 1));
                first = i + 1;
            }
        }
        return union(runs);
    }

    private int firstEndingAfter(long leaf) {
        int low = 0;
        int high = subroots.size();
        while (low < high) {
            int middle = (low + high) >>> 1;
            if (subroots.get(middle).end() > leaf) {
                high = middle;
            } else {
                low = middle + 1;
            }
        }
        return low;
    }

    private static void requireRange(long from, long to) {
        if (from < 0 || to < from) {
            throw new IllegalArgumentException("[%d, %d) is not a range of leaves.".formatted(from, to));
        }
    }

    @Override
    public String toString() {
        return "RootList[%d subroots]".formatted(subroots.size());
    }
}
