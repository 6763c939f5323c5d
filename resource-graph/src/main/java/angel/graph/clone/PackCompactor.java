package angel.graph.clone;

import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Predicate;

/**
 * Gives the space of dead records back to the disk. A pack is emptied from its end: the last live records are copied to
 * the newest pack, the index is committed, and only then is the pack cut short. So a few MiB of room are enough for a pack
 * of any size, and a crash leaves at worst two copies of a record. The caller lets nothing be destroyed meanwhile.
 */
record PackCompactor(ObjectStore store, Packs packs) {
    private static final long STEP_BYTES = DiskRoom.RESERVED_BYTES / 2;
    private static final long CUT_EVERY_BYTES = 256 << 10;
    private static final long WORTH_COMPACTING_BYTES = 8 << 20;
    private static final int WORTH_MERGING_PACKS = 16;
    private static final long NEGLIGIBLE_DEAD_BYTES = 1 << 20;

    /** With less, hardly a step fits, and scanning packs for one would be in vain. */
    private static final long LEAST_ROOM_BYTES = 2 << 20;

    private static final int PACKS_TRIED = 4;

    /** No pack is copied to gain less than one byte in so many. */
    private static final int MOST_COPIED_PER_BYTE_GAINED = 1000;

    /** A place between two records at which a pack can be cut, and the bytes of live records before that place. */
    private record Cut(long offset, long liveBefore) {}

    /** Compacts the packs that are mostly dead, or dead by more than so many bytes. */
    void compactSparse(long mostDead) {
        int last = store.withIndex(open -> packs.last());
        packsWhere(pack -> {
                    long dead = pack.getValue().dead();
                    return dead > mostDead
                            || (dead > pack.getValue().live()
                                    && (pack.getKey() != last || dead >= WORTH_COMPACTING_BYTES));
                })
                .forEach(this::compact);
    }

    /** Compacts the pack with the greatest dead share, unless all dead bytes together are tolerable. Returns whether that freed any. */
    boolean compactDeadest(long toleratedDead) {
        return packs.freeBytes() >= LEAST_ROOM_BYTES
                && store.deadBytes() > Math.max(NEGLIGIBLE_DEAD_BYTES, toleratedDead)
                && packsWhere(pack -> pack.getValue().dead() * MOST_COPIED_PER_BYTE_GAINED
                                > pack.getValue().live())
                        .stream()
                        .limit(PACKS_TRIED)
                        .anyMatch(this::compact);
    }

    /** Where every sync ends a pack, small ones pile up. */
    void mergeSmall() {
        int last = store.withIndex(open -> packs.last());
        List<Integer> small =
                packsWhere(pack -> pack.getValue().length() < WORTH_COMPACTING_BYTES && pack.getKey() != last);
        if (small.size() >= WORTH_MERGING_PACKS) {
            small.forEach(pack -> store.moveRecords(pack, 0));
            small.forEach(pack -> store.shorten(pack, 0, 0));
        }
    }

    /** The greatest dead share first. */
    private List<Integer> packsWhere(Predicate<Map.Entry<Integer, Index.Extent>> which) {
        return store.withIndex(open -> open.packs().entrySet().stream()
                .filter(which)
                .sorted(Comparator.comparingDouble(
                        pack -> pack.getValue().live() / (pack.getValue().length() + 1.0)))
                .map(Map.Entry::getKey)
                .toList());
    }

    /** Returns whether the pack has less dead space than before. It stops when the disk has no room for the next step. */
    private boolean compact(int pack) {
        store.change(open -> {
            if (pack == packs.last()) {
                packs.beginNextPack();
            }
        });
        long deadAtFirst = extent(pack).dead();
        if (!packs.canBeCut()) {
            store.moveRecords(pack, 0);
            return store.shorten(pack, 0, 0);
        }
        Deque<Cut> cuts = cuts(pack);
        while (extent(pack).dead() > 0) {
            Optional<Cut> cut = furthestCut(cuts, extent(pack).live());
            if (cut.isEmpty()) {
                break;
            }
            store.moveRecords(pack, cut.get().offset());
            if (!store.shorten(pack, cut.get().offset(), cut.get().liveBefore())) {
                break;
            }
        }
        return extent(pack).dead() < deadAtFirst;
    }

    /** Takes the cuts that one step can reach off the list, and returns the last of them. */
    private Optional<Cut> furthestCut(Deque<Cut> cuts, long live) {
        // The other half is for the index, and for what is written meanwhile.
        long room = Math.min(STEP_BYTES, packs.freeBytes() / 2);
        Optional<Cut> furthest = Optional.empty();
        while (!cuts.isEmpty() && live - cuts.getFirst().liveBefore() <= room) {
            furthest = Optional.of(cuts.pop());
            if (furthest.get().offset() == furthest.get().liveBefore()) {
                // Nothing before it is dead.
                break;
            }
        }
        return furthest;
    }

    /** From the pack's end to its start. */
    private Deque<Cut> cuts(int pack) {
        Deque<Cut> cuts = scanForCuts(pack);
        if (cuts.getFirst().liveBefore() == extent(pack).live()) {
            return cuts;
        }
        // A live record whose frame has rotted escapes a scan. Reading it drops it, so that it is fetched again.
        store.forEachSlice(slice -> slice.stream()
                .filter(entry -> entry.location().pack() == pack)
                .forEach(entry -> store.read(entry.id())));
        return scanForCuts(pack);
    }

    private Deque<Cut> scanForCuts(int pack) {
        Deque<Cut> cuts = new ArrayDeque<>(List.of(new Cut(0, 0)));
        AtomicLong live = new AtomicLong();
        AtomicLong end = new AtomicLong();
        packs.scan(pack, 0, () -> {}, (frame, location) -> {
            if (store.isLive(frame.id(), location)) {
                if (live.get() - cuts.getFirst().liveBefore() >= CUT_EVERY_BYTES) {
                    cuts.push(new Cut(end.get(), live.get()));
                }
                live.addAndGet(location.recordBytes());
                end.set(location.end());
            }
        });
        cuts.push(new Cut(end.get(), live.get()));
        return cuts;
    }

    private Index.Extent extent(int pack) {
        return store.withIndex(open -> open.extent(pack));
    }
}
