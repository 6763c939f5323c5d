package angel.graph.tree;

import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A stream whose bytes come a block at a time. */
public abstract class BlockInput extends InputStream {
    private ByteBuffer block = ByteBuffer.allocate(0);

    /** Null at the end. */
    protected abstract @Nullable ByteBuffer nextBlock();

    @Override
    public final int read() {
        byte[] one = new byte[1];
        return read(one, 0, 1) < 0 ? -1 : one[0] & 0xff;
    }

    @Override
    public final int read(byte[] into, int offset, int length) {
        Objects.checkFromIndexSize(offset, length, into.length);
        while (length > 0 && !block.hasRemaining()) {
            ByteBuffer next = nextBlock();
            if (next == null) {
                return -1;
            }
            block = next;
        }
        int count = Math.min(length, block.remaining());
        block.get(into, offset, count);
        return count;
    }
}
