package angel.graph.tree;

import angel.base.Malformed;
import com.github.luben.zstd.Zstd;
import com.github.luben.zstd.ZstdCompressCtx;
import com.github.luben.zstd.ZstdException;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Semaphore;

/** Zstandard, with one reusable context and buffer for each core. */
final class Compressor {
    private static final int LEVEL = 3;
    /** Small files share nothing with each other, so a harder search gains 5% on them, against 2% on large ones. */
    private static final int LEVEL_FOR_SMALL = 5;

    private static final int SMALL_BYTES = 128 << 10;
    private static final Semaphore TURNS =
            new Semaphore(Math.min(8, Runtime.getRuntime().availableProcessors()));
    private static final Queue<Compressor> IDLE = new ConcurrentLinkedQueue<>();

    /** Takes the form in which a chunk is to be stored. The bytes are valid during the call only. */
    interface Sink<T> {
        T accept(byte[] bytes, int length, boolean compressed);
    }

    private final ZstdCompressCtx context = new ZstdCompressCtx();
    private final byte[] buffer = new byte[Math.toIntExact(Zstd.compressBound(Chunker.MAX_BYTES))];

    private Compressor() {}

    /** Hands {@code sink} the compressed chunk if that saves 1% or more, else the chunk itself. */
    static <T> T compress(byte[] chunk, int length, Sink<T> sink) {
        CompressionLibrary.load();
        TURNS.acquireUninterruptibly();
        try {
            Compressor compressor = Objects.requireNonNullElseGet(IDLE.poll(), Compressor::new);
            try {
                byte[] buffer = compressor.buffer;
                int packed = compressor
                        .context
                        .setLevel(length <= SMALL_BYTES ? LEVEL_FOR_SMALL : LEVEL)
                        .compressByteArray(buffer, 0, buffer.length, chunk, 0, length);
                return packed < length - length / 100
                        ? sink.accept(buffer, packed, true)
                        : sink.accept(chunk, length, false);
            } finally {
                IDLE.add(compressor);
            }
        } finally {
            TURNS.release();
        }
    }

    static byte[] expand(byte[] packed, int size) {
        CompressionLibrary.load();
        try {
            return Zstd.decompress(packed, size);
        } catch (ZstdException e) {
            throw new Malformed("A block does not decompress.", e);
        }
    }
}
