package angel.graph.clone;

import angel.base.Disk;
import angel.base.Failure;
import angel.base.Malformed;
import angel.base.ShuttingDown;
import angel.base.Waiting;
import angel.keys.ObjectId;
import angel.keys.TokenHash;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Packs and their index, as a thread-safe set of objects. Whatever it returns matches its id. */
final class ObjectStore implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(ObjectStore.class);

    static final int SLICE = 8192;

    /** Bounds what has to be read again after a crash. */
    private static final long COMMIT_AFTER_BYTES = 512 << 20;

    private final Packs packs;
    private final IndexLoader loader;
    private final AtomicLong mishaps = new AtomicLong();
    private @Nullable Index index;
    private boolean closed;
    private volatile boolean verified;
    private long incarnation;
    private long uncommittedBytes;
    private volatile Tombstones tombstones = new Tombstones();

    /** A moment in the order of storing. Serials from different incarnations of the index cannot be compared. */
    record Mark(long incarnation, long serial) {}

    ObjectStore(Disk disk, Path packFolder, Disk indexDisk, Path indexFile) {
        packs = new Packs(disk, packFolder);
        loader = new IndexLoader(indexDisk, indexFile, packs);
        try {
            index = loader.load();
        } catch (RuntimeException e) {
            packs.close();
            throw e;
        }
    }

    @Nullable
    Indexed find(ObjectId id) {
        return withIndex(open -> Optional.ofNullable(open.get(id))).orElse(null);
    }

    /** What is here of a block, by its id or that of any of its {@link Kin}. */
    List<ObjectId> kin(ObjectId id) {
        return withIndex(open -> open.kin(id));
    }

    long stubs() {
        return withIndex(Index::stubs);
    }

    Optional<TokenHash> tokenHash(ObjectId id) {
        return withIndex(open -> Optional.ofNullable(open.get(id)).flatMap(entry -> packs.tokenHash(entry.location())));
    }

    /** An object that turns out damaged is dropped, so that it counts as missing and gets fetched again. */
    Optional<GraphObject> read(ObjectId id) {
        Indexed entry = find(id);
        if (entry == null && !verified) {
            // A rotten key in the index looks just like an object that is not here.
            verifyIndex();
            entry = find(id);
        }
        if (entry == null) {
            return Optional.empty();
        }
        // The second try is under the lock, where compaction cannot move the record meanwhile.
        return packs.read(entry.location(), id).or(() -> withIndex(open -> readOrDrop(open, id)));
    }

    /** Rebuilds the index unless all of it is sound. */
    void verifyIndex() {
        Index.Verification verification = withIndex(Index::beginVerification);
        while (withIndex(open -> open.verifyNext(verification, SLICE))) {
            letOthersIn();
        }
        verified = true;
    }

    /** A monitor is not fair, so a thread that takes it again at once would keep out those that wait. */
    private synchronized void letOthersIn() {
        Waiting.until(this, Duration.ofMillis(1), () -> false);
    }

    /** Rebuilds the index if a pack has been deleted or cut short behind its back. */
    void verifyPacks() {
        change(open -> open.requirePacks(packs.lengths()));
    }

    /** Rises whenever damage is found. Reading it never waits. */
    long mishaps() {
        return mishaps.get();
    }

    void noteMishap() {
        mishaps.incrementAndGet();
    }

    private Optional<GraphObject> readOrDrop(Index open, ObjectId id) {
        Indexed entry = open.get(id);
        if (entry == null) {
            return Optional.empty();
        }
        Optional<GraphObject> object = packs.read(entry.location(), id);
        if (object.isEmpty()) {
            LOG.warn("Object {} in pack {} is damaged.", id, entry.location().pack());
            open.remove(entry);
            open.countLoss();
            mishaps.incrementAndGet();
        }
        return object;
    }

    /** Stores an object unless it is here already, or erased. It is durable after the next {@link #sync}. */
    void add(GraphObject object) {
        change(open -> {
            if (!packs.isLastInPlace()) {
                throw new Malformed("The last pack is gone.");
            }
            if (open.get(object.id()) == null && !tombstones.covers(object)) {
                append(open, object);
            }
        });
    }

    private void append(Index open, GraphObject object) {
        open.add(object.id(), object.tokenHash(), packs.append(object));
        uncommittedBytes += object.bytes().length;
    }

    void sync() {
        packs.sync();
    }

    void commit() {
        change(this::commit);
    }

    private void commit(Index open) {
        packs.sync();
        open.commit();
        uncommittedBytes = 0;
    }

    void dropCache() {
        change(Index::dropCache);
    }

    /** Remembers what a walk found below an object, unless something was lost since the walk began. */
    void setCoverage(ObjectId id, Coverage coverage, long lossesAtStart, long stamp) {
        change(open -> {
            Indexed entry = open.get(id);
            if (entry != null
                    && lossesAtStart == open.losses()
                    && entry.coverageAt(lossesAtStart ^ stamp) != coverage) {
                open.update(entry.with(coverage, lossesAtStart ^ stamp));
            }
        });
    }

    /** Forgets what all walks have found. */
    void voidCoverage() {
        change(Index::countLoss);
    }

    long losses() {
        return withIndex(Index::losses);
    }

    long liveBytes() {
        return withIndex(Index::liveBytes);
    }

    /** What the packs take beyond their live records. */
    long deadBytes() {
        return withIndex(open ->
                open.packs().values().stream().mapToLong(Index.Extent::dead).sum());
    }

    Mark now() {
        return withIndex(open -> new Mark(incarnation, open.nextSerial()));
    }

    /** Visits all entries in the order of storing, and holds no lock while it does. */
    void forEachSlice(Consumer<List<Indexed>> action) {
        for (List<Indexed> slice = slice(0, SLICE);
                !slice.isEmpty();
                slice = slice(slice.get(slice.size() - 1).serial() + 1L, SLICE)) {
            action.accept(slice);
        }
    }

    List<Indexed> slice(long serial, int limit) {
        return withIndex(open -> open.slice(serial, limit));
    }

    Tombstones tombstones() {
        return tombstones;
    }

    void bury(Tombstones all) {
        tombstones = all;
    }

    /** With fewer tombstones, what they stood for counts as missing again. */
    void exhume(Tombstones rest) {
        tombstones = rest;
        change(open -> {
            open.countLoss();
            commit(open);
        });
    }

    /** The objects with this token hash. One whose frame is too damaged to tell is among them. */
    List<ObjectId> bearing(TokenHash tokenHash) {
        return withIndex(open -> open.likelyBearers(tokenHash).stream()
                .filter(entry ->
                        packs.tokenHash(entry.location()).map(tokenHash::equals).orElse(true))
                .map(Indexed::id)
                .toList());
    }

    /** Removes and zeroes objects, unless the index was opened anew since {@code judged}, which voids the verdict. */
    void destroy(List<ObjectId> ids, Mark judged) {
        List<Location> records = withIndex(open -> {
            List<Location> removed = new ArrayList<>();
            for (ObjectId id : ids) {
                Indexed entry = open.get(id);
                if (entry != null && judged.incarnation == incarnation) {
                    open.remove(entry);
                    removed.add(entry.location());
                }
            }
            if (!removed.isEmpty()) {
                // First, or a crash would leave the index vouching for zeros.
                commit(open);
                loader.raiseFloor(open);
            }
            return removed;
        });
        packs.zero(records);
        change(open ->
                records.forEach(record -> open.countDebris(record.pack(), judged.incarnation == incarnation ? -1 : 0)));
    }

    /** Removes and zeroes objects, whatever happens to the index meanwhile. */
    void obliterate(List<ObjectId> ids) {
        while (ids.stream().anyMatch(id -> find(id) != null)) {
            destroy(ids, now());
        }
    }

    /**
     * Zeroes what lies in the packs but not in the index: damaged records, and the leavings of a crash. Some of that may
     * be of an erased file, and no token can tell.
     */
    void zeroDebris() {
        List<Integer> untidy = withIndex(Index::packsWithDebris);
        if (!untidy.isEmpty()) {
            // All that the index does not know is about to go, so it must not have lost anything.
            verifyIndex();
        }
        for (int pack : untidy) {
            change(open -> {
                open.requirePacks(packs.lengths());
                if (open.packs().containsKey(pack)) {
                    packs.scan(pack, 0, () -> {}, (frame, location) -> rescue(open, frame.id(), location));
                }
                commit(open);
                loader.raiseFloor(open);
                packs.zeroAllBut(pack, open.recordsIn(pack));
                open.clearDebris(pack);
            });
        }
    }

    /** Dead records are zeroed, so one that is not indexed was dropped after a bad read, which may have been a passing fault. */
    private void rescue(Index open, ObjectId id, Location location) {
        if (open.get(id) == null) {
            packs.read(location, id)
                    .filter(object -> !tombstones.covers(object))
                    .ifPresent(object -> open.add(id, object.tokenHash(), location));
        }
    }

    PackCompactor compactor() {
        return new PackCompactor(this, packs);
    }

    /** Whether a record that a scan has found is the one in use for its object. */
    boolean isLive(ObjectId id, Location location) {
        return withIndex(open -> isLive(open, id, location));
    }

    private boolean isLive(Index open, ObjectId id, Location location) {
        rescue(open, id, location);
        Indexed entry = open.get(id);
        return entry != null && entry.location().equals(location);
    }

    /** Copies a pack's live records, from an offset on, to the last pack. */
    void moveRecords(int pack, long offset) {
        packs.scan(
                pack,
                offset,
                () -> {},
                (frame, location) -> change(open -> {
                    if (isLive(open, frame.id(), location)) {
                        readOrDrop(open, frame.id()).ifPresent(object -> append(open, object));
                    }
                }));
    }

    /**
     * Cuts a pack short, or deletes it at a length of 0. Returns false, having done neither, if the index has other live
     * bytes in the pack than those expected before the cut: a record may have escaped the scan.
     */
    boolean shorten(int pack, long length, long liveBefore) {
        // The bulk of the commit's work, done where it holds up no reader.
        packs.sync();
        return withIndex(open -> {
            if (!open.packs().containsKey(pack) || open.extent(pack).live() != liveBefore) {
                return false;
            }
            if (length == 0) {
                open.dropPack(pack);
                commit(open);
                packs.delete(pack);
            } else {
                open.shortenPack(pack, length);
                commit(open);
                packs.truncate(pack, length);
            }
            return true;
        });
    }

    void change(Consumer<Index> action) {
        withIndex(open -> {
            action.accept(open);
            if (open.isCommitDue() || uncommittedBytes > COMMIT_AFTER_BYTES) {
                commit(open);
            }
            return true;
        });
    }

    /** Runs an action that can be repeated. An index that proves rotten is rebuilt on the spot. */
    synchronized <T> T withIndex(Function<Index, T> action) {
        if (closed) {
            throw new ShuttingDown();
        }
        if (index == null) {
            index = loader.load();
        }
        try {
            return action.apply(index);
        } catch (RuntimeException e) {
            if (e instanceof Failure && !(e instanceof Malformed)) {
                throw e;
            }
            // H2 is unusable after any error, a full disk included.
            index.close();
            index = null;
            incarnation++;
            mishaps.incrementAndGet();
            if (!IndexLoader.isDamage(e)) {
                throw loader.describe(e);
            }
            index = loader.rebuild();
            return action.apply(index);
        }
    }

    @Override
    public synchronized void close() {
        try {
            if (index != null) {
                commit();
            }
        } catch (Failure e) {
            LOG.warn("The index was not saved, and will catch up at the next start: {}", e.getMessage());
        } finally {
            closed = true;
            if (index != null) {
                index.close();
                index = null;
            }
            packs.close();
        }
    }
}
