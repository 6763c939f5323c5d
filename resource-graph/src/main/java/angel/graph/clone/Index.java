package angel.graph.clone;

import angel.base.Decoder;
import angel.base.Encoder;
import angel.base.Malformed;
import angel.keys.ObjectId;
import angel.keys.Sha256;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.h2.mvstore.Cursor;
import org.h2.mvstore.MVMap;
import org.h2.mvstore.MVStore;
import org.h2.mvstore.type.ByteArrayDataType;
import org.jspecify.annotations.Nullable;

/**
 * Finds objects in packs, through H2's key-value store. It holds ids and numbers, never a name or a key. Nothing is
 * written but by {@link #commit}, so the file always describes the packs up to some point. Not thread-safe.
 */
final class Index implements AutoCloseable {
    private static final int VERSION = 1;
    private static final int CACHE_MIB = 8;
    private static final int UNSAVED_BYTES_LIMIT = 8 << 20;
    private static final int TARGET_FILL_PERCENT = 60;

    /** How far a pack is indexed, and how many of those bytes are records in use. */
    record Extent(long length, long live) {}

    private final MVStore store;
    private final MVMap<byte[], byte[]> objects;
    private final MVMap<String, byte[]> summary;
    private final NavigableMap<Integer, Extent> packs = new TreeMap<>();
    private long nextSerial;
    private long losses;
    private long liveBytes;

    /** Without a file it lives in memory. */
    Index(@Nullable Path file) {
        store = new MVStore.Builder()
                .fileName(file == null ? null : file.toAbsolutePath().toString())
                .autoCommitDisabled()
                .autoCommitBufferSize(0)
                .cacheSize(CACHE_MIB)
                .open();
        try {
            // Each commit is synced, so the space of the one before may be reused at once.
            store.setRetentionTime(0);
            store.setVersionsToKeep(1);
            objects = store.openMap(
                    "objects",
                    new MVMap.Builder<byte[], byte[]>()
                            .keyType(new ObjectIdType())
                            .valueType(ByteArrayDataType.INSTANCE));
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
        byte[] value = objects.get(id.bytes());
        return value == null ? null : Indexed.decode(id, value);
    }

    /** Enters a record. If the object is known, this record takes the place of the one before. */
    void add(ObjectId id, Location location) {
        Indexed before = get(id);
        if (before != null) {
            account(before.location(), -1);
        }
        update(
                id,
                before != null
                        ? before.movedTo(location)
                        : new Indexed(location, nextSerial++, Coverage.PARTIAL, losses));
        account(location, 1);
    }

    void update(ObjectId id, Indexed entry) {
        objects.put(id.bytes(), entry.encode(id));
    }

    void remove(ObjectId id, Indexed entry) {
        objects.remove(id.bytes());
        account(entry.location(), -1);
    }

    /** Up to {@code limit} entries in the order of their ids, from the one after {@code previous}. */
    List<Map.Entry<ObjectId, Indexed>> slice(@Nullable ObjectId previous, int limit) {
        List<Map.Entry<ObjectId, Indexed>> slice = new ArrayList<>();
        Cursor<byte[], byte[]> cursor = objects.cursor(previous == null ? null : previous.bytes());
        while (slice.size() < limit && cursor.hasNext()) {
            ObjectId id = new ObjectId(cursor.next());
            if (!id.equals(previous)) {
                slice.add(Map.entry(id, Indexed.decode(id, cursor.getValue())));
            }
        }
        return slice;
    }

    /** Reads every entry, and throws if any is damaged, lost or out of a lookup's reach. */
    void verify() {
        long bytes = 0;
        for (Cursor<byte[], byte[]> cursor = objects.cursor(null); cursor.hasNext(); ) {
            Indexed entry = get(new ObjectId(cursor.next()));
            bytes += entry == null ? 0 : entry.location().recordBytes();
        }
        if (bytes != liveBytes) {
            throw new Malformed("The index has lost entries.");
        }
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
        return packs.getOrDefault(pack, new Extent(0, 0)).length();
    }

    /** Notes that a pack holds no further record before {@code length}. */
    void scanned(int pack, long length) {
        extend(pack, length, 0);
    }

    void dropPack(int pack) {
        packs.remove(pack);
    }

    long liveBytes() {
        return liveBytes;
    }

    long nextSerial() {
        return nextSerial;
    }

    long losses() {
        return losses;
    }

    /** Voids every {@link Indexed#coverage}, since any of them may have counted on the object that is gone. */
    void countLoss() {
        losses++;
    }

    boolean isCommitDue() {
        return store.isPersistent() && store.getUnsavedMemory() > UNSAVED_BYTES_LIMIT;
    }

    /** The packs must be synced first, or the index could outlive records that it points to. */
    void commit() {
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
        Encoder out =
                new Encoder().u8(VERSION).varint(nextSerial).varint(losses).varint(packs.size());
        packs.forEach((pack, extent) -> out.varint(pack).varint(extent.length).varint(extent.live));
        return out.raw(Sha256.of(out.toBytes())).toBytes();
    }

    private void readSummary(Decoder in) {
        in.version(VERSION, "The index");
        nextSerial = in.varint();
        losses = in.varint();
        for (long left = in.varint(); left > 0; left--) {
            extend(in.count(Integer.MAX_VALUE), in.varint(), in.varint());
        }
        if (!Arrays.equals(writeSummary(), summary.get("packs"))) {
            throw new Malformed("The index's summary is damaged.");
        }
    }

    /** Drops what is not committed. */
    @Override
    public void close() {
        store.closeImmediately();
    }
}
