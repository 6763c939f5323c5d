package angel.graph.tree;

import angel.base.Malformed;
import angel.keys.secret.RootList;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;

/**
 * Pieces in file order, with a root list that covers their leaves and no others. So a version that is dropped takes
 * with it the only way to the keys of the blocks that no other version uses.
 */
record PieceList(List<Piece> pieces, RootList keys) {
    static final int MAX_PIECES = 256;

    static PieceList of(List<KeyedPiece> pieces) {
        // A leaf is taken from one list only, even if the donor had it in several.
        Set<Long> taken = new HashSet<>();
        IdentityHashMap<RootList, List<Long>> leaves = new IdentityHashMap<>();
        for (KeyedPiece keyed : pieces) {
            if (taken.add(keyed.piece().leaf())) {
                leaves.computeIfAbsent(keyed.keys(), keys -> new ArrayList<>())
                        .add(keyed.piece().leaf());
            }
        }
        List<RootList> covers = new ArrayList<>();
        leaves.forEach((keys, used) -> covers.add(
                keys.keepOnly(used.stream().mapToLong(Long::longValue).toArray())));
        return new PieceList(pieces.stream().map(KeyedPiece::piece).toList(), RootList.union(covers));
    }

    long size() {
        return pieces.stream().mapToLong(Piece::size).sum();
    }

    void write(BodyWriter out) {
        out.varint(pieces.size());
        pieces.forEach(piece -> piece.write(out));
        keys.write(out);
    }

    static PieceList read(BodyReader in) {
        List<Piece> pieces = in.list(MAX_PIECES, () -> Piece.read(in));
        if (pieces.stream().mapToDouble(Piece::size).sum() >= BodyReader.MAX_AMOUNT) {
            throw new Malformed("A file is too large.");
        }
        return new PieceList(pieces, RootList.read(in));
    }
}
