package angel.graph.clone;

import angel.base.Decoder;
import angel.base.Encoder;
import angel.base.Malformed;
import angel.keys.ObjectId;
import angel.keys.Sha256;
import angel.keys.TokenHash;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import org.h2.mvstore.MVMap;
import org.h2.mvstore.MVStore;
import org.jspecify.annotations.Nullable;

/**
 * Finds objects in packs, through H2's key-value store. It holds ids and numbers, never a name or a key. Nothing is
 * written but by {@link #commit}, so the file always describes the packs up to some point. Not thread-safe.
 */
final class Index implements AutoCloseable {
    private static final int VERSION = 3;
    private static final int CACHE_MIB = 8;
    private static final int PAGE_BYTES = 8 << 10;
    /** Also bounds the records that are read again after a crash. */
    private static final int UNSAVED_BYTES_LIMIT = 3 << 20;

    private static final int TARGET_FILL_PERCENT = 60;

    /** How far a pack is indexed, and how many of those bytes are records in use. */
    record Extent(long length, long live) {
        long dead() {
            return length - live;
        }
    }

    /** A check of the whole index that is under way, and the live bytes when it began. */
    record Verification(Catalogue.Check check, long liveBytes) {}

    private final MVStore store;
    private final Catalogue catalogue;
    private final MVMap<String, byte[]> summary;
    private final NavigableMap<Integer, Extent> packs = new TreeMap<>();
    /** For each pack, how many stretches outside the records in use may be something other than zeros. */
    private final NavigableMap<Integer, Long> debris = new TreeMap<>();

    private long losses;
    private long liveBytes;
    private long stubs;

    /** Without a file it lives in memory. */
    Index(@Nullable String file) {
        store = new MVStore.Builder()
                .fileName(file)
                .autoCommitDisabled()
                .autoCommitBufferSize(0)
                .cacheSize(CACHE_MIB)
                .pageSplitSize(PAGE_BYTES)
                .open();
        try {
            // Each commit is synced, so the space of the one before may be reused at once.
            store.setRetentionTime(0);
            store.setVersionsToKeep(1);
            catalogue = new Catalogue(store);
            summary = store.openMap("summary");
            byte[] saved = summary.get("packs");
            if (saved != null) {
                readSummary(new Decoder(saved));
            }
        } catch (RuntimeException e) {
            store.closeImmediately();
            throw e;
        }
    }

    @Nullable
    Indexed get(ObjectId id) {
        return catalogue.get(id);
    }

    List<ObjectId> kin(ObjectId id) {
        return catalogue.kin(id);
    }

    long stubs() {
        return stubs;
    }

    /** Enters a record. If the object is known, this record takes the place of the one before. */
    void add(ObjectId id, TokenHash tokenHash, Location location) {
        Indexed before = get(id);
        if (before != null) {
            account(before.location(), -1);
            countDebris(before.location().pack(), 1);
            update(before.movedTo(location));
        } else {
            catalogue.add(id, tokenHash, location, losses);
            stubs += Kin.isStub(id) ? 1 : 0;
        }
        account(location, 1);
    }

    /** The objects whose token hash begins like this one. */
    List<Indexed> likelyBearers(TokenHash tokenHash) {
        return catalogue.likelyBearers(tokenHash);
    }

    List<Integer> packsWithDebris() {
        return List.copyOf(debris.keySet());
    }

    void countDebris(int pack, long change) {
        debris.compute(pack, (key, count) -> {
            long next = Objects.requireNonNullElse(count, 0L) + change;
            return next > 0 ? next : null;
        });
    }

    void clearDebris(int pack) {
        debris.remove(pack);
    }

    void update(Indexed entry) {
        catalogue.update(entry);
    }

    /** The record is debris from now on. */
    void remove(Indexed entry) {
        catalogue.remove(entry);
        stubs -= Kin.isStub(entry.id()) ? 1 : 0;
        countDebris(entry.location().pack(), 1);
        account(entry.location(), -1);
    }

    /** Up to {@code limit} entries in the order in which they were stored, from a serial on. */
    List<Indexed> slice(long serial, int limit) {
        return catalogue.from(serial).limit(limit).toList();
    }

    List<Location> recordsIn(int pack) {
        return catalogue
                .from(0)
                .map(Indexed::location)
                .filter(location -> location.pack() == pack)
                .toList();
    }

    Verification beginVerification() {
        return new Verification(catalogue.beginCheck(), liveBytes);
    }

    /**
     * Reads up to {@code limit} more entries, and throws if any is damaged, lost or out of a lookup's reach. If entries
     * have been removed or merged since the verification began, all are read at once.
     *
     * @return whether there are more to read
     */
    boolean verifyNext(Verification verification, int limit) {
        if (!verification.check.isCurrentFor(catalogue)) {
            return verifyNext(beginVerification(), Integer.MAX_VALUE);
        }
        boolean hasMore = verification.check.readNext(limit);
        if (!hasMore && verification.check.bytes() != verification.liveBytes) {
            throw new Malformed("The index has lost entries.");
        }
        return hasMore;
    }

    /** Throws if a pack is missing from {@code lengths}, or shorter than what is indexed of it. */
    void requirePacks(Map<Integer, Long> lengths) {
        packs.forEach((pack, extent) -> {
            if (lengths.getOrDefault(pack, -1L) < extent.length()) {
                throw new Malformed("A pack is missing or shorter than the index says.");
            }
        });
    }

    NavigableMap<Integer, Extent> packs() {
        return Collections.unmodifiableNavigableMap(packs);
    }

    long indexedLength(int pack) {
        return extent(pack).length();
    }

    Extent extent(int pack) {
        return packs.getOrDefault(pack, new Extent(0, 0));
    }

    /** No live record may lie beyond {@code length}. */
    void shortenPack(int pack, long length) {
        packs.put(pack, new Extent(length, extent(pack).live()));
    }

    /** Notes that a pack holds no further record before {@code length}. */
    void scanned(int pack, long length) {
        extend(pack, length, 0);
    }

    void dropPack(int pack) {
        packs.remove(pack);
        clearDebris(pack);
    }

    long liveBytes() {
        return liveBytes;
    }

    long nextSerial() {
        return catalogue.nextSerial();
    }

    long losses() {
        return losses;
    }

    /** Voids every {@link Indexed#coverage}, since any of them may have counted on the object that is gone. */
    void countLoss() {
        losses++;
    }

    /** H2 empties its cache when that is given a size. */
    void dropCache() {
        store.setCacheSize(CACHE_MIB << 10);
    }

    boolean isCommitDue() {
        return hasMuchUnsaved() || catalogue.isMergeDue();
    }

    private boolean hasMuchUnsaved() {
        return store.isPersistent() && store.getUnsavedMemory() > UNSAVED_BYTES_LIMIT;
    }

    /** The packs must be synced first, or the index could outlive records that it points to. */
    void commit() {
        if (catalogue.isMergeDue()) {
            catalogue.merge(() -> {
                if (hasMuchUnsaved()) {
                    save();
                }
            });
        }
        save();
    }

    private void save() {
        byte[] current = writeSummary();
        if (!Arrays.equals(current, summary.get("packs"))) {
            summary.put("packs", current);
        }
        if (store.isPersistent() && store.hasUnsavedChanges()) {
            store.compact(TARGET_FILL_PERCENT, UNSAVED_BYTES_LIMIT);
            store.commit();
            store.sync();
        }
    }

    private void account(Location location, int sign) {
        extend(location.pack(), location.end(), (long) sign * location.recordBytes());
    }

    private void extend(int pack, long length, long live) {
        packs.merge(
                pack,
                new Extent(length, live),
                (old, more) -> new Extent(Math.max(old.length, length), old.live + live));
        liveBytes += live;
    }

    private byte[] writeSummary() {
        Encoder out = new Encoder().u8(VERSION);
        catalogue.write(out);
        out.varint(losses).varint(stubs).varint(packs.size());
        packs.forEach((pack, extent) ->
                out.varint(pack).varint(extent.length).varint(extent.live).varint(debris.getOrDefault(pack, 0L)));
        return out.raw(Sha256.of(out.toBytes())).toBytes();
    }

    private void readSummary(Decoder in) {
        in.version(VERSION, "The index");
        catalogue.resume(in);
        losses = in.varint();
        stubs = in.varint();
        for (long left = in.varint(); left > 0; left--) {
            int pack = in.count(Integer.MAX_VALUE);
            extend(pack, in.varint(), in.varint());
            countDebris(pack, in.varint());
        }
        if (!Arrays.equals(writeSummary(), summary.get("packs"))) {
            throw new Malformed("The index's summary is damaged.");
        }
    }

    /** Rises with each commit that changes anything. */
    long version() {
        return store.getCurrentVersion();
    }

    /** Drops what is not committed. */
    @Override
    public void close() {
        store.closeImmediately();
    }
}
