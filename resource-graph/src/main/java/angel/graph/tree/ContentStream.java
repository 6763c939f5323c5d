package angel.graph.tree;

import angel.base.Failure;
import angel.graph.clone.GraphObject;
import angel.keys.ObjectId;
import angel.keys.secret.RootList;
import java.io.InputStream;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;

/** Reads a version from some offset on, with a few blocks in memory at a time. */
final class ContentStream extends InputStream {
    private static final int READ_AHEAD_BLOCKS = 8;

    private final Vault vault;
    private final PieceCursor cursor;
    private final Map<Piece, Helpers.Job<Optional<byte[]>>> openedAhead = new HashMap<>();
    private final Map<ObjectId, GraphObject> fetchedAhead = new HashMap<>();
    private long position;
    private byte[] block = new byte[0];
    private int at;
    private boolean failed;

    ContentStream(Vault vault, Content content, long offset) {
        this.vault = vault;
        this.cursor = new PieceCursor(vault, content);
        this.position = offset;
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
        if (at == block.length) {
            if (failed) {
                // The cursor has moved past the piece that failed, so going on would serve the wrong bytes.
                throw new Failure("Part of this file could not be read: open it again.");
            }
            failed = true;
            boolean more = advance();
            failed = false;
            if (!more) {
                return -1;
            }
        }
        int count = Math.min(length, block.length - at);
        System.arraycopy(block, at, into, offset, count);
        at += count;
        position += count;
        return count;
    }

    @Override
    public void close() {
        openedAhead.values().forEach(Helpers.Job::abandon);
        openedAhead.clear();
    }

    private boolean advance() {
        KeyedPiece keyed = cursor.next(position);
        while (keyed != null && keyed.piece().isPage()) {
            keyed = cursor.next(position);
        }
        if (keyed == null) {
            return false;
        }
        Piece piece = keyed.piece();

        List<Piece> upcoming = cursor.upcoming(READ_AHEAD_BLOCKS);
        Helpers.Job<Optional<byte[]>> ahead = openedAhead.remove(piece);
        // Not from the first block on, since many reads are of a short range.
        if (block.length > 0) {
            openAhead(upcoming, keyed.keys());
        }
        Optional<byte[]> opened = ahead == null ? Optional.empty() : ahead.await();
        block = opened.isPresent() ? opened.get() : keyed.block().open(fetch(upcoming));
        at = (int) (position - (cursor.offset() - piece.size()));
        return true;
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
