package angel.graph.clone;

import angel.base.Malformed;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Objects;
import java.util.function.LongConsumer;
import java.util.function.LongPredicate;
import org.h2.mvstore.Cursor;
import org.h2.mvstore.MVMap;

/**
 * Leads from the start of a hash to the serials of the objects that may have it. A posting is both in one long. Hashes
 * are random, so storing each as it came would rewrite a page for every object: they gather in memory, and are merged
 * into sorted runs many at a time. A run's key is the highest posting that belongs in it.
 */
final class Postings {
    private static final int MAX_PER_RUN = 128;
    private static final int MAX_UNSORTED = 256;

    private final MVMap<Long, byte[]> runs;
    private final long[] unsorted = new long[MAX_UNSORTED];
    private int unsortedCount;
    private long[] sorted = {};

    Postings(MVMap<Long, byte[]> runs) {
        this.runs = runs;
    }

    /** From the first 8 bytes of a hash. */
    static long of(long prefix, int serial) {
        return (prefix & (-1L << Integer.SIZE)) | serial;
    }

    static int serial(long posting) {
        return (int) posting;
    }

    void add(long posting) {
        if (unsortedCount == MAX_UNSORTED) {
            sort();
        }
        unsorted[unsortedCount++] = posting;
    }

    private void sort() {
        Arrays.sort(unsorted, 0, unsortedCount);
        sorted = union(sorted, Arrays.copyOf(unsorted, unsortedCount));
        unsortedCount = 0;
    }

    /** Offers the postings that begin like a hash, until one is accepted. After a crash some may come twice. */
    boolean anyMatch(long prefix, LongPredicate accept) {
        long first = of(prefix, 0);
        long last = of(prefix, Integer.MAX_VALUE);
        for (int at = 0; at < unsortedCount; at++) {
            if (of(unsorted[at], 0) == first && accept.test(unsorted[at])) {
                return true;
            }
        }
        if (anyMatch(sorted, first, last, accept)) {
            return true;
        }
        for (Cursor<Long, byte[]> cursor = runs.cursor(first); cursor.hasNext(); ) {
            long key = cursor.next();
            if (anyMatch(decode(key, cursor.getValue()), first, last, accept)) {
                return true;
            }
            if (key >= last) {
                break;
            }
        }
        return false;
    }

    private static boolean anyMatch(long[] postings, long first, long last, LongPredicate accept) {
        for (int at = countBelow(postings, first); at < postings.length && postings[at] <= last; at++) {
            if (accept.test(postings[at])) {
                return true;
            }
        }
        return false;
    }

    /**
     * Stores what has gathered, and takes out {@code removed}. Doing so a second time changes nothing.
     *
     * @param removed sorted
     * @param afterEachRun may commit
     */
    void merge(long[] removed, Runnable afterEachRun) {
        sort();
        long[] touched = union(sorted, removed);
        for (int from = 0; from < touched.length; ) {
            long key = Objects.requireNonNullElse(runs.ceilingKey(touched[from]), Long.MAX_VALUE);
            int to = key == Long.MAX_VALUE ? touched.length : countBelow(touched, key + 1);
            byte[] before = runs.get(key);
            long[] all =
                    union(before == null ? new long[0] : decode(key, before), Arrays.copyOfRange(touched, from, to));
            store(
                    key,
                    removed.length == 0
                            ? all
                            : Arrays.stream(all)
                                    .filter(posting -> Arrays.binarySearch(removed, posting) < 0)
                                    .toArray());
            afterEachRun.run();
            from = to;
        }
        sorted = new long[0];
    }

    private void store(long key, long[] postings) {
        if (postings.length == 0) {
            runs.remove(key);
            return;
        }
        int count = (postings.length - 1) / MAX_PER_RUN + 1;
        for (long run = 0; run < count; run++) {
            int from = (int) (run * postings.length / count);
            int to = (int) ((run + 1) * postings.length / count);
            ByteBuffer bytes = ByteBuffer.allocate((to - from) * Long.BYTES);
            bytes.asLongBuffer().put(postings, from, to - from);
            long ownKey = run == count - 1 ? key : postings[to - 1];
            runs.put(ownKey, CheckedBytes.seal(ownKey, bytes.array()));
        }
    }

    /** Visits every posting in the runs, and throws if one is damaged or out of a lookup's reach. */
    void forEachMerged(LongConsumer visitor) {
        for (Cursor<Long, byte[]> cursor = runs.cursor(null); cursor.hasNext(); ) {
            Long key = cursor.next();
            long[] postings = decode(key, cursor.getValue());
            if (!key.equals(runs.ceilingKey(postings[0]))
                    || !key.equals(runs.ceilingKey(postings[postings.length - 1]))) {
                throw new Malformed("The index is out of order.");
            }
            Arrays.stream(postings).forEach(visitor);
        }
    }

    private static long[] decode(long key, byte[] value) {
        long[] postings = new long[CheckedBytes.check(key, value) / Long.BYTES];
        ByteBuffer.wrap(value).asLongBuffer().get(postings);
        return postings;
    }

    private static int countBelow(long[] postings, long bound) {
        int found = Arrays.binarySearch(postings, bound);
        return found >= 0 ? found : -found - 1;
    }

    /** Of two sorted sets, of which the second is best the smaller. */
    private static long[] union(long[] many, long[] few) {
        long[] all = new long[many.length + few.length];
        int count = 0;
        int taken = 0;
        for (long posting : few) {
            int below = countBelow(many, posting);
            System.arraycopy(many, taken, all, count, below - taken);
            count += below - taken;
            all[count++] = posting;
            taken = below < many.length && many[below] == posting ? below + 1 : below;
        }
        System.arraycopy(many, taken, all, count, many.length - taken);
        count += many.length - taken;
        return count == all.length ? all : Arrays.copyOf(all, count);
    }
}
