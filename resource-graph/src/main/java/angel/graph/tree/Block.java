package angel.graph.tree;

import angel.base.Malformed;
import angel.graph.clone.GraphObject;
import angel.graph.clone.Ref;
import angel.keys.secret.SealingKey;

/**
 * A stretch of a file, with the key that opens it and nothing else.
 *
 * @param size of the plaintext
 */
public record Block(Ref ref, long size, boolean isCompressed, SealingKey key) {
    /** Throws {@link Malformed} unless the object opens to as many bytes as it should. */
    public byte[] open(GraphObject object) {
        GraphObject.Layout layout = object.layout();
        byte[] opened = key.open(object.bytes(), layout.sealedOffset(), layout.sealedLength());
        byte[] plain = isCompressed ? Compressor.expand(opened, (int) Math.min(size, GraphObject.MAX_BYTES)) : opened;
        if (plain.length != size) {
            throw new Malformed("A block is not of the size that its file says.");
        }
        return plain;
    }
}
