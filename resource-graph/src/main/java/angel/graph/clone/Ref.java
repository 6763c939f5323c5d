package angel.graph.clone;

import angel.base.Decoder;
import angel.base.Encoder;
import angel.keys.ObjectId;
import angel.keys.ResourceId;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * An edge of the graph, readable by hosts. One that points to a header is a Merkle link, and also names the child.
 *
 * @param size the length of the object's bytes, so that transfers can be planned before anything is read
 */
public record Ref(
        ObjectKind kind, ObjectId id, int size, @Nullable ResourceId child) {
    private static final int MAX_PER_OBJECT = 16_384;

    public Ref {
        if ((kind == ObjectKind.HEADER) != (child != null)) {
            throw new IllegalArgumentException("Links, and only links, name a child.");
        }
    }

    public void write(Encoder out) {
        kind.write(out);
        out.raw(id).varint(size);
        if (child != null) {
            out.raw(child);
        }
    }

    public static Ref read(Decoder in) {
        ObjectKind kind = ObjectKind.read(in);
        ObjectId id = ObjectId.read(in);
        int size = in.count(kind.maxBytes());
        return new Ref(kind, id, size, kind == ObjectKind.HEADER ? ResourceId.read(in) : null);
    }

    public static void writeAll(List<Ref> refs, Encoder out) {
        out.varint(refs.size());
        refs.forEach(ref -> ref.write(out));
    }

    public static List<Ref> readAll(Decoder in) {
        return in.list(MAX_PER_OBJECT, () -> read(in));
    }
}
