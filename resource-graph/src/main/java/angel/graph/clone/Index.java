package angel.graph.clone;

import angel.base.Decoder;
import angel.base.Encoder;
import angel.base.Malformed;
import angel.keys.ObjectId;
import angel.keys.Sha256;
import angel.keys.TokenHash;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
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
    private static final byte[] NOTHING = {};

    /** How far a pack is indexed, and how many of those bytes are records in use. */
    record Extent(long length, long live) {}

    private final MVStore store;
    private final MVMap<byte[], byte[]> objects;
    /** The start of an object's token hash, then its id. The keys are all there is. */
    private final MVMap<byte[], byte[]> byToken;

    private final MVMap<String, byte[]> summary;
    private final NavigableMap<Integer, Extent> packs = new TreeMap<>();
    /** For each pack, how many stretches outside the records in use may be something other than zeros. */
    private final NavigableMap<Integer, Long> debris = new TreeMap<>();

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
                            .keyType(new FixedKeyType(ObjectId.BYTES))
                            .valueType(ByteArrayDataType.INSTANCE));
            byToken = store.openMap(
                    "tokens",
                    new MVMap.Builder<byte[], byte[]>()
                            .keyType(new FixedKeyType(Long.BYTES + ObjectId.BYTES))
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
    void add(ObjectId id, TokenHash tokenHash, Location location) {
        Indexed before = get(id);
        if (before != null) {
            account(before.location(), -1);
            countDebris(before.location().pack(), 1);
            update(id, before.movedTo(location));
        } else {
            update(id, new Indexed(location, prefix(tokenHash), nextSerial++, Coverage.PARTIAL, losses));
            byToken.put(tokenKey(prefix(tokenHash), id), NOTHING);
        }
        account(location, 1);
    }

    /** The objects whose token hash begins like this one. */
    List<ObjectId> likelyBearers(TokenHash tokenHash) {
        List<ObjectId> ids = new ArrayList<>();
        long prefix = prefix(tokenHash);
        for (Iterator<byte[]> keys = byToken.keyIterator(tokenKey(prefix, new ObjectId(new byte[ObjectId.BYTES])));
                keys.hasNext(); ) {
            Decoder key = new Decoder(keys.next());
            if (key.i64() != prefix) {
                break;
            }
            ids.add(ObjectId.read(key));
        }
        return ids;
    }

    private static long prefix(TokenHash tokenHash) {
        return ByteBuffer.wrap(tokenHash.bytes()).getLong();
    }

    private static byte[] tokenKey(long prefix, ObjectId id) {
        return ByteBuffer.allocate(Long.BYTES + ObjectId.BYTES)
                .putLong(prefix)
                .put(id.bytes())
                .array();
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

    void update(ObjectId id, Indexed entry) {
        objects.put(id.bytes(), entry.encode(id));
    }

    /** The record is debris from now on. */
    void remove(ObjectId id, Indexed entry) {
        objects.remove(id.bytes());
        byToken.remove(tokenKey(entry.tokenPrefix(), id));
        countDebris(entry.location().pack(), 1);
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

    List<Location> recordsIn(int pack) {
        List<Location> records = new ArrayList<>();
        objects.forEach((id, value) -> {
            Location location = Indexed.decode(new ObjectId(id), value).location();
            if (location.pack() == pack) {
                records.add(location);
            }
        });
        return records;
    }

    /** Reads every entry, and throws if any is damaged, lost or out of a lookup's reach. */
    void verify() {
        long bytes = 0;
        for (Cursor<byte[], byte[]> cursor = objects.cursor(null); cursor.hasNext(); ) {
            ObjectId id = new ObjectId(cursor.next());
            Indexed entry = get(id);
            bytes += entry == null || !byToken.containsKey(tokenKey(entry.tokenPrefix(), id))
                    ? 0
                    : entry.location().recordBytes();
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
        clearDebris(pack);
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
        packs.forEach((pack, extent) ->
                out.varint(pack).varint(extent.length).varint(extent.live).varint(debris.getOrDefault(pack, 0L)));
        return out.raw(Sha256.of(out.toBytes())).toBytes();
    }

    private void readSummary(Decoder in) {
        in.version(VERSION, "The index");
        nextSerial = in.varint();
        losses = in.varint();
        for (long left = in.varint(); left > 0; left--) {
            int pack = in.count(Integer.MAX_VALUE);
            extend(pack, in.varint(), in.varint());
            countDebris(pack, in.varint());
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
