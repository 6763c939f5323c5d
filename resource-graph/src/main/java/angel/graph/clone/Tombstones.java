package angel.graph.clone;

import angel.base.FixedBytes;
import angel.keys.ResourceId;
import angel.keys.Token;
import java.nio.ByteBuffer;

/**
 * The files that applied orders have erased. Nothing that matches is stored or asked for again. It keeps the
 * first 16 bytes of each id and hash in one open-addressed array, a third of what a hash set would take. Thread-safe.
 */
final class Tombstones implements Targets.Visitor {
    private static final int FIRST_CAPACITY = 8;

    private final long salt = System.identityHashCode(this) * 0x9E3779B97F4A7C15L | 1;
    /** Pairs of words. The first of a pair in use is never 0. */
    private long[] words = new long[2 * FIRST_CAPACITY];

    private volatile int size;

    @Override
    public void file(ResourceId id, Token token) {
        add(id);
        add(token.hash());
    }

    boolean covers(Ref ref) {
        return ref.child() != null && has(ref.child());
    }

    boolean covers(GraphObject object) {
        return has(object.tokenHash());
    }

    private boolean has(FixedBytes value) {
        if (size == 0) {
            return false;
        }
        ByteBuffer key = ByteBuffer.wrap(value.bytes());
        synchronized (this) {
            return words[placeOf(key.getLong() | 1, key.getLong())] != 0;
        }
    }

    private synchronized void add(FixedBytes value) {
        if (size >= words.length / 8 * 3) {
            long[] old = words;
            words = new long[2 * old.length];
            for (int at = 0; at < old.length; at += 2) {
                if (old[at] != 0) {
                    put(old[at], old[at + 1]);
                }
            }
        }
        ByteBuffer key = ByteBuffer.wrap(value.bytes());
        size = size + (put(key.getLong() | 1, key.getLong()) ? 1 : 0);
    }

    private boolean put(long high, long low) {
        int at = placeOf(high, low);
        boolean isNew = words[at] == 0;
        words[at] = high;
        words[at + 1] = low;
        return isNew;
    }

    private int placeOf(long high, long low) {
        // Salted, since an owner chooses the ids and could otherwise pile them up in one place.
        int at = 2 * (int) (((high * salt + low) * salt) >>> 33);
        for (at &= words.length - 1; words[at] != 0 && (words[at] != high || words[at + 1] != low); ) {
            at = (at + 2) & (words.length - 1);
        }
        return at;
    }
}
