package angel.graph.tree;

import angel.keys.secret.RootList;
import angel.keys.secret.SealingKey;

/** A piece and a root list that covers its leaf. */
record KeyedPiece(Piece piece, RootList keys) {
    SealingKey key() {
        return keys.derive(piece.leaf());
    }

    Block block() {
        return new Block(piece.ref(), piece.size(), piece.compressed(), key());
    }
}
