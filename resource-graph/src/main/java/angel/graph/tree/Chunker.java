package angel.graph.tree;

import angel.base.Encoder;
import angel.keys.Sha256;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.concurrent.Semaphore;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * Cuts a stream where its content says to (a gear hash, as in FastCDC), so that an insertion moves no later cut. The
 * gear table comes from a secret seed, so the sizes of the blocks do not give a known file away.
 */
final class Chunker implements AutoCloseable {
    static final int MAX_BYTES = 2 << 20;

    private static final int MIN_BYTES = 384 << 10;
    private static final int TYPICAL_BYTES = 1 << 20;
    // A cut is unlikely before the typical size and likely after it, which keeps sizes close together.
    private static final long STRICT_MASK = -1L << (64 - 21);
    private static final long LOOSE_MASK = -1L << (64 - 18);
    private static final int FIRST_BUFFER_BYTES = 16 << 10;
    private static final int SMALL_BUFFER_BYTES = 256 << 10;

    /** Large uploads wait their turn rather than exhaust the heap. Small ones never wait. */
    private static final Semaphore LARGE_BUFFERS =
            new Semaphore((int) Math.min(256, Math.max(4, Runtime.getRuntime().maxMemory() / (4L * MAX_BYTES))), true);

    record Seed(long high, long low) {
        static Seed random(RandomGenerator random) {
            return new Seed(random.nextLong(), random.nextLong());
        }

        long[] gears() {
            java.nio.LongBuffer gears = java.nio.LongBuffer.allocate(256);
            for (int i = 0; gears.hasRemaining(); i++) {
                gears.put(ByteBuffer.wrap(
                                Sha256.of(new Encoder().i64(high).i64(low).u8(i).toBytes()))
                        .asLongBuffer());
            }
            return gears.array();
        }

        @Override
        public String toString() {
            return "Seed[secret]";
        }
    }

    private final InputStream in;
    private final Seed seed;
    private long @Nullable [] gears;
    private byte[] buffer = new byte[FIRST_BUFFER_BYTES];
    private int filled;
    private int chunk;
    private boolean ended;
    private boolean holdsLargeBuffer;

    Chunker(InputStream in, Seed seed) {
        this.in = in;
        this.seed = seed;
    }

    /** Moves the next chunk to the start of {@link #buffer} and returns its length, which is 0 at the end. */
    int next() throws IOException {
        filled -= chunk;
        System.arraycopy(buffer, chunk, buffer, 0, filled);
        fill();
        chunk = filled <= MIN_BYTES ? filled : findCut();
        return chunk;
    }

    /** Whether the present chunk is known to be the last. */
    boolean isAtEnd() {
        return ended && chunk == filled;
    }

    byte[] buffer() {
        return buffer;
    }

    private void fill() throws IOException {
        while (!ended && filled < MAX_BYTES) {
            if (filled == buffer.length) {
                grow();
            }
            int read = in.read(buffer, filled, buffer.length - filled);
            ended = read < 0;
            filled += Math.max(read, 0);
        }
    }

    private void grow() {
        if (buffer.length < SMALL_BUFFER_BYTES) {
            buffer = Arrays.copyOf(buffer, buffer.length * 4);
        } else {
            LARGE_BUFFERS.acquireUninterruptibly();
            holdsLargeBuffer = true;
            buffer = Arrays.copyOf(buffer, MAX_BYTES);
        }
    }

    private int findCut() {
        if (gears == null) {
            gears = seed.gears();
        }
        int early = findCut(gears, MIN_BYTES, Math.min(filled, TYPICAL_BYTES), STRICT_MASK);
        return early < TYPICAL_BYTES ? early : findCut(gears, TYPICAL_BYTES, filled, LOOSE_MASK);
    }

    private int findCut(long[] table, int from, int to, long mask) {
        byte[] bytes = buffer;
        long hash = 0;
        // The hash depends on the last 64 bytes alone, once it has seen that many.
        for (int at = from - Long.SIZE; at < from; at++) {
            hash = (hash << 1) + table[bytes[at] & 0xff];
        }
        for (int at = from; at < to; at++) {
            if ((hash & mask) == 0) {
                return at;
            }
            hash = (hash << 1) + table[bytes[at] & 0xff];
        }
        return to;
    }

    @Override
    public void close() {
        if (holdsLargeBuffer) {
            holdsLargeBuffer = false;
            LARGE_BUFFERS.release();
        }
    }
}
