package angel.graph.clone;

import angel.base.Decoder;
import angel.base.Encoder;
import angel.base.FixedBytes;
import angel.base.Malformed;
import angel.keys.ObjectId;
import angel.keys.TokenHash;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.h2.mvstore.Cursor;
import org.h2.mvstore.MVMap;
import org.h2.mvstore.MVStore;
import org.jspecify.annotations.Nullable;

/**
 * The index's entries, in the order in which the objects were stored. That is close to the order of any walk, so both
 * writing and reading stay within a few pages. Ids and token hashes lead to the entries through {@link Postings}.
 */
final class Catalogue {
    /** Bounds the postings in memory, and the entries that are read at a start. */
    static final int MERGE_AFTER = 1 << 16;

    private final MVMap<Long, byte[]> entries;
    /** Entries whose postings go at the next merge. */
    private final MVMap<Long, byte[]> removed;

    private final Postings byId;
    private final Postings byToken;
    private int nextSerial;
    private int firstUnmerged;
    private long removalsAndMerges;

    Catalogue(MVStore store) {
        entries = CheckedBytes.openMap(store, "entries");
        removed = CheckedBytes.openMap(store, "removed");
        byId = new Postings(CheckedBytes.openMap(store, "ids"));
        byToken = new Postings(CheckedBytes.openMap(store, "tokens"));
    }

    void write(Encoder out) {
        out.varint(nextSerial).varint(firstUnmerged);
    }

    /** Takes up where {@link #write} left off. */
    void resume(Decoder in) {
        nextSerial = in.count(Integer.MAX_VALUE);
        firstUnmerged = in.count(nextSerial);
        from(firstUnmerged).forEach(this::post);
    }

    int nextSerial() {
        return nextSerial;
    }

    @Nullable
    Indexed get(ObjectId id) {
        List<Indexed> found = new ArrayList<>(1);
        byId.anyMatch(prefix(id), posting -> {
            Indexed entry = at(Postings.serial(posting));
            return entry != null && entry.id().equals(id) && found.add(entry);
        });
        return found.isEmpty() ? null : found.get(0);
    }

    /** A block and what stands in for it. */
    List<ObjectId> kin(ObjectId id) {
        Set<ObjectId> found = new LinkedHashSet<>();
        byId.anyMatch(prefix(id), posting -> {
            Optional.ofNullable(at(Postings.serial(posting)))
                    .map(Indexed::id)
                    .filter(other -> Kin.are(id, other))
                    .ifPresent(found::add);
            return false;
        });
        return List.copyOf(found);
    }

    /** The entries whose token hash begins like this one. */
    List<Indexed> likelyBearers(TokenHash tokenHash) {
        long prefix = prefix(tokenHash);
        Set<Indexed> found = new LinkedHashSet<>();
        byToken.anyMatch(prefix, posting -> {
            Optional.ofNullable(at(Postings.serial(posting)))
                    .filter(entry -> entry.tokenPrefix() == prefix)
                    .ifPresent(found::add);
            return false;
        });
        return List.copyOf(found);
    }

    private @Nullable Indexed at(long serial) {
        byte[] value = entries.get(serial);
        return value == null ? null : Indexed.decode(serial, value);
    }

    Stream<Indexed> from(long serial) {
        return read(entries, serial);
    }

    private static Stream<Indexed> read(MVMap<Long, byte[]> map, long serial) {
        Cursor<Long, byte[]> cursor = map.cursor(serial);
        Iterable<Long> serials = () -> cursor;
        return StreamSupport.stream(serials.spliterator(), false).map(key -> Indexed.decode(key, cursor.getValue()));
    }

    void add(ObjectId id, TokenHash tokenHash, Location location, long losses) {
        if (nextSerial == Integer.MAX_VALUE) {
            // Rebuilding numbers the objects anew.
            throw new Malformed("The index has run out of serials.");
        }
        Indexed entry = new Indexed(id, location, prefix(tokenHash), nextSerial++, Coverage.PARTIAL, losses);
        update(entry);
        post(entry);
    }

    private void post(Indexed entry) {
        byId.add(idPosting(entry));
        byToken.add(tokenPosting(entry));
    }

    void update(Indexed entry) {
        entries.put((long) entry.serial(), entry.encode());
    }

    void remove(Indexed entry) {
        removalsAndMerges++;
        entries.remove((long) entry.serial());
        removed.put((long) entry.serial(), entry.encode());
    }

    boolean isMergeDue() {
        return nextSerial - firstUnmerged + removed.sizeAsLong() >= MERGE_AFTER;
    }

    /** It may be cut short by a crash after any commit that {@code nowAndThen} makes, and is then done again. */
    void merge(Runnable nowAndThen) {
        removalsAndMerges++;
        byId.merge(read(removed, 0).mapToLong(Catalogue::idPosting).sorted().toArray(), nowAndThen);
        byToken.merge(
                read(removed, 0).mapToLong(Catalogue::tokenPosting).sorted().toArray(), nowAndThen);
        removed.clear();
        firstUnmerged = nextSerial;
    }

    Check beginCheck() {
        return new Check();
    }

    /** Reads, in slices, the entries that were there when it began. Entries may be added and moved between slices. */
    final class Check {
        private final int end = nextSerial;
        private final long changesAtStart = removalsAndMerges;
        private long next;
        private long idSum;
        private long tokenSum;
        private long bytes;

        boolean isCurrentFor(Catalogue catalogue) {
            return catalogue.equals(Catalogue.this) && changesAtStart == removalsAndMerges;
        }

        /** Throws if anything is damaged or out of a lookup's reach. Returns whether there is more to read. */
        boolean readNext(int limit) {
            Iterator<Indexed> rest = from(next).iterator();
            for (int count = 0; rest.hasNext(); count++) {
                if (count == limit) {
                    return true;
                }
                Indexed entry = rest.next();
                if (entry.serial() >= end) {
                    break;
                }
                read(entry);
            }
            requireSum(byId, idSum);
            requireSum(byToken, tokenSum);
            return false;
        }

        private void read(Indexed entry) {
            if (entry.serial() < next
                    || (entry.serial() >= firstUnmerged
                            ? get(entry.id()) == null
                            : !entries.containsKey((long) entry.serial()))) {
                throw new Malformed("The index has lost entries.");
            } else if (entry.serial() < firstUnmerged) {
                idSum += idPosting(entry);
                tokenSum += tokenPosting(entry);
            }
            bytes += entry.location().recordBytes();
            next = entry.serial() + 1L;
        }

        /** Those of the records read so far. */
        long bytes() {
            return bytes;
        }
    }

    private void requireSum(Postings postings, long expected) {
        int[] gone = read(removed, 0).mapToInt(Indexed::serial).toArray();
        LongSummaryStatistics found = new LongSummaryStatistics();
        postings.forEachMerged(posting -> {
            int serial = Postings.serial(posting);
            found.accept(serial < firstUnmerged && Arrays.binarySearch(gone, serial) < 0 ? posting : 0);
        });
        if (found.getSum() != expected) {
            throw new Malformed("The index has lost the way to entries.");
        }
    }

    private static long idPosting(Indexed entry) {
        return Postings.of(prefix(entry.id()), entry.serial());
    }

    private static long tokenPosting(Indexed entry) {
        return Postings.of(entry.tokenPrefix(), entry.serial());
    }

    private static long prefix(FixedBytes hash) {
        return ByteBuffer.wrap(hash.bytes()).getLong();
    }
}
