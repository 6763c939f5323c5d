package angel.graph.tree;

import angel.graph.clone.ObjectKind;
import angel.graph.clone.Ref;

/**
 * A stretch of a file: a block of content, or a page that lists further pieces.
 *
 * @param size the plaintext bytes that it stands for
 * @param leaf where its key lies in the root list beside it
 */
record Piece(Ref ref, long size, boolean compressed, Fingerprint fingerprint, long leaf) {
    boolean isPage() {
        return ref.kind() == ObjectKind.PAGE;
    }

    void write(BodyWriter out) {
        out.ref(ref);
        out.varint(size).bool(compressed).raw(fingerprint).varint(leaf);
    }

    static Piece read(BodyReader in) {
        return new Piece(in.ref(), in.varint(), in.bool(), Fingerprint.read(in), in.varint());
    }
}
