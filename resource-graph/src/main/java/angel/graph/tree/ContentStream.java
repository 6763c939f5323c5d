package angel.graph.tree;

import angel.base.Failure;
import angel.graph.clone.GraphObject;
import angel.keys.ObjectId;
import angel.keys.secret.RootList;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Reads a version from some offset on, with a few blocks in memory at a time. */
final class ContentStream extends BlockInput {
    private static final int READ_AHEAD_BLOCKS = 8;

    private final Vault vault;
    private final PieceCursor cursor;
    private final Map<Piece, Helpers.Job<Optional<byte[]>>> openedAhead = new HashMap<>();
    private final Map<ObjectId, GraphObject> fetchedAhead = new HashMap<>();
    private long position;
    private boolean hasBegun;
    private boolean failed;

    ContentStream(Vault vault, Content content, long offset) {
        this.vault = vault;
        this.cursor = new PieceCursor(vault, content);
        this.position = offset;
    }

    @Override
    protected @Nullable ByteBuffer nextBlock() {
        if (failed) {
            // The cursor has moved past the piece that failed, so going on would serve the wrong bytes.
            throw new Failure("Part of this file could not be read: open it again.");
        }
        failed = true;
        ByteBuffer block = advance();
        failed = false;
        return block;
    }

    @Override
    public void close() {
        openedAhead.values().forEach(Helpers.Job::abandon);
        openedAhead.clear();
    }

    private @Nullable ByteBuffer advance() {
        KeyedPiece keyed = cursor.next(position);
        while (keyed != null && keyed.piece().isPage()) {
            keyed = cursor.next(position);
        }
        if (keyed == null) {
            return null;
        }
        Piece piece = keyed.piece();

        List<Piece> upcoming = cursor.upcoming(READ_AHEAD_BLOCKS);
        Helpers.Job<Optional<byte[]>> ahead = openedAhead.remove(piece);
        // Not from the first block on, since many reads are of a short range.
        if (hasBegun) {
            openAhead(upcoming, keyed.keys());
        }
        Optional<byte[]> opened = ahead == null ? Optional.empty() : ahead.await();
        byte[] block = opened.isPresent() ? opened.get() : keyed.block().open(fetch(upcoming));
        int from = (int) (position - (cursor.offset() - piece.size()));
        position = cursor.offset();
        hasBegun = true;
        return ByteBuffer.wrap(block).position(from);
    }

    private GraphObject fetch(List<Piece> upcoming) {
        GraphObject known = fetchedAhead.remove(upcoming.get(0).ref().id());
        if (known != null) {
            return known;
        }
        fetchedAhead.clear();
        return vault.object(
                upcoming.stream().map(Piece::ref).toList(), object -> fetchedAhead.put(object.id(), object));
    }

    /** Only what is on this machine, since friends are asked for many blocks at a time. */
    private void openAhead(List<Piece> upcoming, RootList keys) {
        upcoming.stream()
                .skip(1)
                .limit(Helpers.PER_STREAM - 1)
                .filter(piece -> !piece.isPage() && !openedAhead.containsKey(piece))
                .forEach(piece -> Helpers.<Optional<byte[]>>offer(() ->
                                () -> vault.local(piece.ref().id()).map(new KeyedPiece(piece, keys).block()::open))
                        .ifPresent(result -> openedAhead.put(piece, result)));
    }
}
