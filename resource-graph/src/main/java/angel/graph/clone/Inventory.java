package angel.graph.clone;

import angel.keys.OwnerId;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashSet;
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
import java.util.function.Predicate;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Lists and samples the objects below a root. Each is met once, however many parents it has. */
public final class Inventory {
    /** 0.99⁴⁵⁹ is just under 1%: so many draws meet a loss of 1% with a probability of 99%. */
    static final int DRAWS = 459;

    private static final int MAX_MISSING_REMEMBERED = 200_000;
    private static final int NEWEST_OBJECTS = 64;
    private static final long NEWEST_BYTES = 8 << 20;

    private final ObjectStore store;
    private final Ref root;
    private final Portion above;

    /** A block, and the policy that it falls under. */
    public record Placed(Ref block, Spread spread) {}

    /** The bytes of records below a root. What lies below a header or page that is missing is not known, and so not counted. */
    record Size(long here, long missing) {}

    private record Way(Ref ref, Portion portion) {}

    Inventory(ObjectStore store, Ref root, Portion above) {
        this.store = store;
        this.root = root;
        this.above = above;
    }

    /** What another holder should have, as far as this one can judge it. */
    public Inventory at(OwnerId host) {
        return new Inventory(store, root, Portion.of(host));
    }

    /** Visits every object that is here or can be worked out, reading each header and page on the way. Returns how many are missing. */
    public long forEach(Consumer<Ref> visitor) {
        BitSet seen = new BitSet();
        return walk(seen, visitor, (block, portion) -> {
            Ref due = portion.due(block);
            Indexed entry = due == null ? null : witness(due, block);
            if (entry != null && !seen.get(entry.serial())) {
                seen.set(entry.serial());
                visitor.accept(due);
            }
            return entry == null ? due : null;
        });
    }

    private @Nullable Indexed witness(Ref due, Ref block) {
        Indexed entry = store.find(due.id());
        entry = entry != null || due.equals(block) ? entry : store.find(block.id());
        return entry != null ? entry : store.find(Kin.stub(block.id()));
    }

    /** Visits every block that is named, here or not, and some more than once. Returns whether every header and page was here. */
    public boolean forEachBlock(Consumer<Placed> visitor) {
        return walk(new BitSet(), ref -> {}, (block, portion) -> {
                    visitor.accept(new Placed(block, portion.spread()));
                    return null;
                })
                == 0;
    }

    /** Visits this holder's part of each spread block of which anything is here. Returns whether every header and page was here. */
    public boolean forEachPartOfWhatIsHere(Consumer<Ref> visitor) {
        return walk(new BitSet(), ref -> {}, (block, portion) -> {
                    Ref due = portion.due(block);
                    if (due != null
                            && portion.spread().hosts() > 0
                            && !store.kin(block.id()).isEmpty()) {
                        visitor.accept(due);
                    }
                    return null;
                })
                == 0;
    }

    /** Visits the headers and pages that no walk from another root has {@code seen}, and the blocks that they name. */
    void forEachNamed(BitSet seen, Consumer<Ref> visitor) {
        walk(seen, visitor, (block, portion) -> {
            visitor.accept(block);
            return null;
        });
    }

    /** A missing block that several versions share counts once. */
    Size size() {
        BitSet seen = new BitSet();
        Set<Long> seenMissing = new HashSet<>();
        AtomicLong here = new AtomicLong();
        AtomicLong missing = new AtomicLong();
        Walk.run(store, root, above, new Walk.Visitor() {
            @Override
            public @Nullable Coverage before(Ref ref, Indexed entry, Portion portion) {
                return isFirstSight(ref, entry) ? null : Coverage.WHOLE;
            }

            @Override
            public @Nullable Ref block(Ref block, Portion portion) {
                Ref due = portion.due(block);
                Indexed entry = due == null ? null : store.find(due.id());
                if (due != null && entry != null) {
                    isFirstSight(due, entry);
                }
                return entry == null ? due : null;
            }

            @Override
            public boolean missing(Ref ref) {
                // Beyond the limit a shared one counts again, which errs towards too large.
                long key = ByteBuffer.wrap(ref.id().bytes()).getLong();
                if (seenMissing.size() < MAX_MISSING_REMEMBERED ? seenMissing.add(key) : !seenMissing.contains(key)) {
                    missing.addAndGet(Frame.BYTES + ref.size());
                }
                return true;
            }

            private boolean isFirstSight(Ref ref, Indexed entry) {
                boolean isFirst = !seen.get(entry.serial());
                seen.set(entry.serial());
                here.addAndGet(isFirst ? Frame.BYTES + ref.size() : 0);
                return isFirst;
            }
        });
        return new Size(here.get(), missing.get());
    }

    private interface BlockVisitor {
        @Nullable
        Ref visit(Ref block, Portion portion);
    }

    private long walk(BitSet seen, Consumer<Ref> outline, BlockVisitor blocks) {
        AtomicLong missing = new AtomicLong();
        Walk.run(store, root, above, new Walk.Visitor() {
            @Override
            public @Nullable Coverage before(Ref ref, Indexed entry, Portion portion) {
                if (seen.get(entry.serial())) {
                    return Coverage.WHOLE;
                }
                seen.set(entry.serial());
                outline.accept(ref);
                return null;
            }

            @Override
            public @Nullable Ref block(Ref block, Portion portion) {
                return blocks.visit(block, portion);
            }

            @Override
            public boolean missing(Ref ref) {
                missing.incrementAndGet();
                return true;
            }
        });
        return missing.get();
    }

    /** Of the blocks that are here and qualify, those that were stored first. */
    public List<Placed> oldest(int limit, Predicate<Placed> qualifies) {
        NavigableMap<Integer, Placed> oldest = new TreeMap<>();
        forEachBlock(placed -> {
            Indexed entry = qualifies.test(placed) ? store.find(placed.block.id()) : null;
            if (entry != null && oldest.put(entry.serial(), placed) == null && oldest.size() > limit) {
                oldest.pollLastEntry();
            }
        });
        return List.copyOf(oldest.values());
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
            for (List<Way> choices = List.of(new Way(root, above));
                    !choices.isEmpty() && met.size() < Challenge.MAX_IDS; ) {
                Way next = choices.get(random.nextInt(choices.size()));
                met.add(next.ref);
                choices = children(next);
            }
        }
        return List.copyOf(met);
    }

    /**
     * The objects that were stored last, and so those that a revision has added, within a small bound. A parent is
     * sealed after its children, so it is enough to go on from the newest met so far.
     */
    public List<Ref> newest() {
        NavigableMap<Long, Way> met = new TreeMap<>(Map.of(Long.MAX_VALUE, new Way(root, above)));
        List<Ref> newest = new ArrayList<>();
        for (long bytes = 0; !met.isEmpty() && newest.size() < NEWEST_OBJECTS && bytes < NEWEST_BYTES; ) {
            Way way = met.pollLastEntry().getValue();
            newest.add(way.ref);
            bytes += way.ref.size();
            for (Way child : children(way)) {
                store.kin(child.ref.id()).stream()
                        .filter(Kin::isHash)
                        .flatMap(id -> Stream.ofNullable(store.find(id)))
                        .forEach(entry -> met.put((long) entry.serial(), child));
            }
        }
        return newest;
    }

    private List<Way> children(Way way) {
        Optional<GraphObject> object = way.ref.kind().isContent() ? Optional.empty() : store.read(way.ref.id());
        if (object.isEmpty()) {
            return List.of();
        }
        Portion below = way.ref.equals(root) ? above.belowTop(root, object.get()) : way.portion.below(way.ref);
        return object.get().layout().refs().stream()
                .filter(child -> !store.tombstones().covers(child))
                .flatMap(child -> Stream.ofNullable(child.kind().isContent() ? below.due(child) : child))
                .map(child -> new Way(child, below))
                .toList();
    }

    /** Splits objects into as few challenges as will hold them. */
    public static List<List<Ref>> perChallenge(List<Ref> refs) {
        return Batches.of(refs, Challenge.MAX_IDS, Challenge.MAX_BYTES);
    }
}
