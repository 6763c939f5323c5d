package angel.graph.clone;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Lists and samples the objects below a root. Each is met once, however many parents it has. */
public final class Inventory {
    /** 0.99⁴⁵⁹ is just under 1%: so many draws meet a loss of 1% with a probability of 99%. */
    static final int DRAWS = 459;

    private static final int NEWEST_OBJECTS = 64;
    private static final long NEWEST_BYTES = 8 << 20;

    private final ObjectStore store;
    private final Ref root;

    Inventory(ObjectStore store, Ref root) {
        this.store = store;
        this.root = root;
    }

    /** Visits every object that is here, reading each header and page on the way. Returns how many are missing. */
    public long forEach(Consumer<Ref> visitor) {
        return forEach(new BitSet(), visitor);
    }

    /** Passes over what a walk from another root has {@code seen}. */
    long forEach(BitSet seen, Consumer<Ref> visitor) {
        AtomicLong missing = new AtomicLong();
        Walk.run(store, root, new Walk.Visitor() {
            @Override
            public @Nullable Coverage before(Ref ref, Indexed entry) {
                int serial = entry.serial();
                if (seen.get(serial)) {
                    return Coverage.WHOLE;
                }
                seen.set(serial);
                visitor.accept(ref);
                return ref.kind() == ObjectKind.DATA ? Coverage.WHOLE : null;
            }

            @Override
            public boolean missing(Ref ref) {
                missing.incrementAndGet();
                return true;
            }
        });
        return missing.get();
    }

    /**
     * Two samples in one: by number, and by size, since a lost pack may be 1% of the bytes but far fewer of the objects.
     * Each keeps the objects with the smallest exponential keys, which is drawing without replacement.
     */
    public List<Ref> sample(RandomGenerator random) {
        SplittableRandom draws = new SplittableRandom(random.nextLong());
        NavigableMap<Double, Ref> byNumber = new TreeMap<>();
        NavigableMap<Double, Ref> bySize = new TreeMap<>();
        forEach(ref -> {
            keepSmallest(byNumber, draws.nextExponential(), ref);
            keepSmallest(bySize, draws.nextExponential() / Math.max(1, ref.size()), ref);
        });
        return Stream.concat(byNumber.values().stream(), bySize.values().stream())
                .distinct()
                .toList();
    }

    private static void keepSmallest(NavigableMap<Double, Ref> kept, double key, Ref ref) {
        kept.put(key, ref);
        if (kept.size() > DRAWS) {
            kept.pollLastEntry();
        }
    }

    /** The objects on a few random ways down. It is no fair sample, but its cost does not depend on the tree's size. */
    public List<Ref> glance(int ways, RandomGenerator random) {
        Set<Ref> met = new LinkedHashSet<>();
        for (int way = 0; way < ways; way++) {
            for (List<Ref> choices = List.of(root); !choices.isEmpty() && met.size() < Challenge.MAX_IDS; ) {
                Ref ref = choices.get(random.nextInt(choices.size()));
                met.add(ref);
                choices = children(ref);
            }
        }
        return List.copyOf(met);
    }

    /**
     * The objects that were stored last, and so those that a revision has added, within a small bound. A parent is
     * sealed after its children, so it is enough to go on from the newest met so far.
     */
    public List<Ref> newest() {
        NavigableMap<Long, Ref> met = new TreeMap<>(Map.of(Long.MAX_VALUE, root));
        List<Ref> newest = new ArrayList<>();
        for (long bytes = 0; !met.isEmpty() && newest.size() < NEWEST_OBJECTS && bytes < NEWEST_BYTES; ) {
            Ref ref = met.pollLastEntry().getValue();
            newest.add(ref);
            bytes += ref.size();
            for (Ref child : children(ref)) {
                Optional.ofNullable(store.find(child.id())).ifPresent(entry -> met.put((long) entry.serial(), child));
            }
        }
        return newest;
    }

    private List<Ref> children(Ref ref) {
        return ref.kind() == ObjectKind.DATA
                ? List.of()
                : store.read(ref.id()).map(object -> object.layout().refs()).orElse(List.of()).stream()
                        .filter(child -> !store.tombstones().covers(child))
                        .toList();
    }

    /** Splits objects into as few challenges as will hold them. */
    public static List<List<Ref>> perChallenge(List<Ref> refs) {
        return Batches.of(refs, Challenge.MAX_IDS, Challenge.MAX_BYTES);
    }
}
