package angel.graph.tree;

import angel.base.Decoder;
import angel.base.Malformed;
import angel.graph.clone.GraphObject;
import angel.graph.clone.Ref;
import angel.keys.secret.SealingKey;
import java.util.Iterator;
import java.util.List;

/** Decodes what a {@link BodyWriter} wrote, taking references in the order in which they were added. */
final class BodyReader extends Decoder {
    static final long MAX_AMOUNT = 1L << 62;

    private final Iterator<Ref> refs;

    BodyReader(List<Ref> refs, byte[] body) {
        super(body);
        this.refs = refs.iterator();
    }

    static BodyReader open(GraphObject object, SealingKey key) {
        GraphObject.Layout layout = object.layout();
        return new BodyReader(layout.refs(), key.open(object.bytes(), layout.sealedOffset(), layout.sealedLength()));
    }

    Ref ref() {
        if (!refs.hasNext()) {
            throw new Malformed("A sealed body needs more references than its object has.");
        }
        return refs.next();
    }

    /** A tick or a size that is counted on from, and so must leave room for that. */
    long amount() {
        long value = varint();
        if (value >= MAX_AMOUNT) {
            throw new Malformed("A time or a size is too large.");
        }
        return value;
    }

    <T> Slot<T> slot() {
        return Slot.sealed(new Pointer(ref(), SealingKey.read(this)));
    }
}
