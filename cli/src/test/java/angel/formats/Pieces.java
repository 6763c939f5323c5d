package angel.formats;

import static angel.formats.Fields.require;

import com.github.luben.zstd.Zstd;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;

/** A file's content: "pieces" in docs/storage.md, and "Root lists" in docs/keys.md. */
@SuppressWarnings("ArrayRecordComponent") // These records are never compared.
record Pieces(Body body, List<Piece> pieces, List<Node> rootList) {
    record Piece(Ref ref, long size, boolean zstd, byte[] fingerprint, long leaf) {}

    record Node(int level, long offset, byte[] value) {}

    static Pieces read(Body body) {
        var in = body.in;
        var pieces = in.list(() -> new Piece(body.ref(), in.varint(), in.bool(), in.fixed(32), in.varint()));
        in.version();
        return new Pieces(body, pieces, in.list(() -> new Node((int) in.varint(), in.varint(), in.fixed(32))));
    }

    /** Returns how many bytes it has written. */
    long writeTo(OutputStream out, Holdings holdings) throws IOException {
        for (var piece : pieces) {
            long size;
            byte[] fingerprinted;
            if (piece.ref().kind() == Ref.PAGE) {
                var page = body.open(new Body.Pointer(piece.ref(), key(piece.leaf())));
                var further = read(page);
                page.end();
                size = further.writeTo(out, holdings);
                fingerprinted = further.ids();
            } else {
                var block = holdings.object(piece.ref());
                var opened = Ciphers.open(key(piece.leaf()), Arrays.copyOfRange(block, 2, block.length));
                fingerprinted = piece.zstd() ? Zstd.decompress(opened, (int) piece.size()) : opened;
                out.write(fingerprinted);
                size = fingerprinted.length;
            }
            require(size == piece.size(), "a piece's plain size");
            require(Arrays.equals(Ciphers.hash(fingerprinted), piece.fingerprint()), "a piece's fingerprint");
        }
        return pieces.stream().mapToLong(Piece::size).sum();
    }

    private byte[] ids() {
        return Ciphers.join(pieces.stream()
                .map(piece -> HexFormat.of().parseHex(piece.ref().id()))
                .toArray(byte[][]::new));
    }

    private byte[] key(long leaf) {
        var node = rootList.stream()
                .filter(candidate -> candidate.level() == 0 || candidate.offset() == above(leaf, candidate.level()))
                .findFirst()
                .orElseThrow();
        var value = node.value();
        for (int level = node.level() + 1; level <= 6; level++) {
            var place = ByteBuffer.allocate(9).put((byte) level).putLong(above(leaf, level));
            value = Ciphers.kdf(value, "angel/1/tree", place.array());
        }
        return value;
    }

    /** The offset of the node at that level which covers the leaf. */
    private static long above(long leaf, int level) {
        return leaf >> (2 * (6 - level));
    }
}
