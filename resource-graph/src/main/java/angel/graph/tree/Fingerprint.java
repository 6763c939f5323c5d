package angel.graph.tree;

import angel.base.Decoder;
import angel.base.Encoder;
import angel.base.FixedBytes;
import angel.keys.Sha256;
import java.util.List;

/** Recognizes a piece that an earlier version has already stored. It says something about plaintext, so it is sealed. */
final class Fingerprint extends FixedBytes {
    private static final int BYTES = 32;

    private Fingerprint(byte[] bytes) {
        super(bytes, BYTES);
    }

    static Fingerprint ofData(byte[] bytes, int offset, int length) {
        return new Fingerprint(Sha256.of(bytes, offset, length));
    }

    static Fingerprint ofPage(List<Piece> pieces) {
        Encoder ids = new Encoder();
        pieces.forEach(piece -> ids.raw(piece.ref().id()));
        return new Fingerprint(Sha256.of(ids.toBytes()));
    }

    static Fingerprint read(Decoder in) {
        return new Fingerprint(in.raw(BYTES));
    }
}
