package angel.graph.listing;

import angel.graph.clone.ObjectKind;
import angel.graph.tree.Block;
import angel.graph.tree.BlockInput;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Reads a file of a listing from some offset on. */
final class PartStream extends BlockInput {
    private final Listing listing;
    private final Deque<Block> waiting = new ArrayDeque<>();
    private long toSkip;

    PartStream(Listing listing, @Nullable Block content, long offset) {
        this.listing = listing;
        this.toSkip = offset;
        Optional.ofNullable(content).ifPresent(waiting::push);
    }

    /** A part leaves the queue only once it has been read, so that a read after a failure skips nothing. */
    @Override
    protected @Nullable ByteBuffer nextBlock() {
        for (Block part = waiting.peek(); part != null; part = waiting.peek()) {
            if (part.size() <= toSkip) {
                toSkip -= waiting.pop().size();
            } else if (part.ref().kind() == ObjectKind.PAGE) {
                List<Block> below = listing.parts(part);
                waiting.pop();
                for (int at = below.size() - 1; at >= 0; at--) {
                    waiting.push(below.get(at));
                }
            } else {
                ByteBuffer block =
                        ByteBuffer.wrap(part.open(listing.object(part.ref()))).position((int) toSkip);
                waiting.pop();
                toSkip = 0;
                return block;
            }
        }
        return null;
    }
}
