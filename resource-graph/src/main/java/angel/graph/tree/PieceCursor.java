package angel.graph.tree;

import angel.base.Malformed;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Goes through a version's pieces in file order, each page just before what it lists, holding one page a level. */
final class PieceCursor {
    private static final class Level {
        private final PieceList list;
        private int at;

        Level(PieceList list) {
            this.list = list;
        }
    }

    private final Vault vault;
    private final Deque<Level> path = new ArrayDeque<>();
    private long offset;

    PieceCursor(Vault vault, Content content) {
        this.vault = vault;
        path.push(new Level(content.top()));
    }

    /** The next piece that reaches past {@code from}, or null at the end. Pages before that are not loaded. */
    @Nullable
    KeyedPiece next(long from) {
        while (!path.isEmpty()) {
            Level level = path.getFirst();
            if (level.at == level.list.pieces().size()) {
                path.pop();
                continue;
            }
            KeyedPiece keyed = new KeyedPiece(level.list.pieces().get(level.at++), level.list.keys());
            Piece piece = keyed.piece();
            boolean needed = offset + piece.size() > from;
            if (needed && piece.isPage()) {
                PieceList page = vault.page(Slot.sealed(new Pointer(piece.ref(), keyed.key())), PieceList::read);
                if (page.size() != piece.size()) {
                    throw new Malformed("A page is not of the size that its file says.");
                }
                path.push(new Level(page));
            } else {
                offset += piece.size();
            }
            if (needed) {
                return keyed;
            }
        }
        return null;
    }

    /** Where in the file the last block returned ends. */
    long offset() {
        return offset;
    }

    /** The last block returned and up to {@code count - 1} that follow it. */
    List<Piece> upcoming(int count) {
        Level level = path.getFirst();
        return level.list.pieces().stream().skip(level.at - 1).limit(count).toList();
    }
}
