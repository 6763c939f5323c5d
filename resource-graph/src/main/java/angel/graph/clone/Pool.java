package angel.graph.clone;

import angel.base.Disk;
import angel.base.ShuttingDown;
import angel.keys.ObjectId;
import java.nio.file.Path;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BiConsumer;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Objects that belong to no clone: those of shared folders. Equal ones are kept once, whoever names them. Its files are
 * opened at the first use, since most nodes have none. Thread-safe.
 */
public final class Pool implements ObjectSource, AutoCloseable {
    private static final long MOST_DEAD_BYTES = 32 << 20;

    private final Disk disk;
    private final Path packs;
    private final Path index;
    private volatile @Nullable ObjectStore opened;
    private boolean closed;

    public Pool(Disk disk, Path home) {
        this.disk = disk;
        this.packs = home.resolve("store/shared/packs");
        this.index = Clones.Indexes.in(disk, home).folder().resolve("shared.mv.db");
    }

    private synchronized ObjectStore store() {
        if (closed) {
            throw new ShuttingDown();
        }
        if (opened == null) {
            opened = new ObjectStore(disk, packs, disk, index);
        }
        return opened;
    }

    public boolean exists() {
        return opened != null || disk.exists(packs);
    }

    /** The object, unless it is missing or damaged. */
    public Optional<GraphObject> read(ObjectId id) {
        return store().read(id);
    }

    @Override
    public void fetch(List<Ref> refs, Consumer<GraphObject> sink) {
        refs.forEach(ref -> read(ref.id()).ifPresent(sink));
    }

    public boolean contains(ObjectId id) {
        return store().find(id) != null;
    }

    /** It is durable after {@link #sync}. */
    public void add(GraphObject object) {
        store().add(object);
    }

    public void sync() {
        store().commit();
    }

    public long usedBytes() {
        return exists() ? store().liveBytes() : 0;
    }

    public long freeBytes() {
        disk.createFolders(packs);
        return disk.freeBytes(packs);
    }

    /** Rises whenever damage is found. */
    public long mishaps() {
        ObjectStore store = opened;
        return store == null ? 0 : store.mishaps();
    }

    /** The caller bounds the number of ids. Objects that are not {@code open} count as lacking. */
    public Proof prove(Challenge challenge, Predicate<GraphObject> open) {
        return new Proof(
                challenge.nonceHigh(),
                challenge.ids().stream()
                        .map(id -> read(id).filter(open)
                                .map(found -> challenge.digest(id, found))
                                .orElse(Proof.LACKING))
                        .toList());
    }

    /** Reads every object, so that the damaged ones count as missing. Returns how many those are. */
    public long scrub(BooleanSupplier goOn) {
        ObjectStore store = store();
        store.verifyPacks();
        AtomicLong damaged = new AtomicLong();
        store.forEachSlice(slice -> damaged.addAndGet(slice.stream()
                .takeWhile(entry -> goOn.getAsBoolean())
                .filter(entry -> store.read(entry.id()).isEmpty())
                .count()));
        return damaged.get();
    }

    /** What a sweep is told about objects. */
    public interface Verdicts {
        void keep(ObjectId id);

        /** It goes even if the others that are not kept may not. Keeping outweighs this. */
        void condemn(ObjectId id);
    }

    /**
     * Zeroes objects that were here at the call. Returns whether those were all that are not kept.
     *
     * @param judging returns whether all of those may go, or only the condemned
     */
    public boolean sweep(Predicate<Verdicts> judging) {
        ObjectStore store = store();
        ObjectStore.Mark floor = store.now();
        BitSet kept = new BitSet();
        BitSet condemned = new BitSet();
        BiConsumer<BitSet, ObjectId> mark =
                (set, id) -> Optional.ofNullable(store.find(id)).ifPresent(entry -> set.set(entry.serial()));
        boolean isSure = judging.test(new Verdicts() {
            @Override
            public void keep(ObjectId id) {
                mark.accept(kept, id);
            }

            @Override
            public void condemn(ObjectId id) {
                mark.accept(condemned, id);
            }
        });
        store.forEachSlice(slice -> store.destroy(
                slice.stream()
                        .filter(entry -> entry.serial() < floor.serial()
                                && !kept.get(entry.serial())
                                && (isSure || condemned.get(entry.serial())))
                        .map(Indexed::id)
                        .toList(),
                floor));
        store.zeroDebris();
        store.compactor().compactSparse(Math.min(MOST_DEAD_BYTES, store.liveBytes() / 16));
        boolean hasFreed;
        do {
            hasFreed = store.compactor().compactDeadest(freeBytes() - DiskRoom.RESERVED_BYTES);
        } while (hasFreed);
        // A rebuilt index voids the verdicts.
        return isSure && store.now().incarnation() == floor.incarnation();
    }

    public void dropCache() {
        Optional.ofNullable(opened).ifPresent(ObjectStore::dropCache);
    }

    @Override
    public synchronized void close() {
        closed = true;
        Optional.ofNullable(opened).ifPresent(ObjectStore::close);
    }
}
