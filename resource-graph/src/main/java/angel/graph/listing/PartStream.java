package angel.graph.listing;

import angel.graph.clone.ObjectKind;
import angel.graph.tree.Block;
import java.io.InputStream;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Reads a file of a listing from some offset on, one block at a time. */
final class PartStream extends InputStream {
    private final Listing listing;
    private final Deque<Block> waiting = new ArrayDeque<>();
    private long toSkip;
    private byte[] block = new byte[0];
    private int at;

    PartStream(Listing listing, @Nullable Block content, long offset) {
        this.listing = listing;
        this.toSkip = offset;
        Optional.ofNullable(content).ifPresent(waiting::push);
    }

    @Override
    public int read() {
        byte[] one = new byte[1];
        return read(one, 0, 1) < 0 ? -1 : one[0] & 0xff;
    }

    @Override
    public int read(byte[] into, int offset, int length) {
        Objects.checkFromIndexSize(offset, length, into.length);
        if (length == 0) {
            return 0;
        }
        while (at == block.length) {
            if (waiting.isEmpty()) {
                return -1;
            }
            advance();
        }
        int count = Math.min(length, block.length - at);
        System.arraycopy(block, at, into, offset, count);
        at += count;
        return count;
    }

    /** A part leaves the queue only once it has been read, so that a read after a failure skips nothing. */
    private void advance() {
        Block part = waiting.element();
        List<Block> below = List.of();
        if (part.size() <= toSkip) {
            toSkip -= part.size();
        } else if (part.ref().kind() == ObjectKind.PAGE) {
            below = listing.parts(part);
        } else {
            block = part.open(listing.object(part.ref()));
            at = (int) toSkip;
            toSkip = 0;
        }
        waiting.pop();
        for (int next = below.size() - 1; next >= 0; next--) {
            waiting.push(below.get(next));
        }
    }
}
