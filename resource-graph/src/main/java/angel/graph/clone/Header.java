package angel.graph.clone;

import angel.base.Decoder;
import angel.base.Encoder;
import angel.base.Malformed;
import angel.keys.Generation;
import angel.keys.OwnerId;
import angel.keys.Purpose;
import angel.keys.ResourceId;
import angel.keys.TokenHash;
import java.util.Arrays;

/**
 * The fields that open a header. Its references, its sealed body and a signature over all of that follow them.
 *
 * @param generation the certificate of the key that signed, so that any one header can be verified by itself
 * @param revision the epoch in which the resource last changed
 * @param expiry in seconds since 1970, or {@link #NEVER}
 * @param root the id of the owner's root resource
 * @param lineage empty except in a root
 * @param placement stored only in a root
 */
public record Header(
        ResourceId resource,
        Generation generation,
        long revision,
        Kind kind,
        TokenHash tokenHash,
        long expiry,
        ResourceId root,
        Lineage lineage,
        Placement placement) {
    public static final long NEVER = 0;

    /** What a header describes. */
    public enum Kind {
        ROOT(1),
        FOLDER(2),
        FILE(3);

        private final int code;

        Kind(int code) {
            this.code = code;
        }

        private static Kind of(int code) {
            return Arrays.stream(values())
                    .filter(kind -> kind.code == code)
                    .findFirst()
                    .orElseThrow(() -> new Malformed("A resource is of the unknown kind %d.".formatted(code)));
        }
    }

    /** Reads the fields without checking the signature, which is enough where a trusted link pins the object. */
    public static Header of(GraphObject object) {
        if (object.kind() != ObjectKind.HEADER) {
            throw new Malformed("A block stands where a header should.");
        }
        return read(object.afterBeginning());
    }

    /** Reads the fields of a header that came from outside, refusing it unless {@code owner} signed it. */
    static Header verified(GraphObject object, OwnerId owner) {
        Header header = of(object);
        if (!header.generation.owner().equals(owner)) {
            throw new Malformed("A header belongs to another owner.");
        }
        if (!header.tokenHash.equals(object.tokenHash())) {
            throw new Malformed("A header came with another token hash than the one it was signed with.");
        }
        GraphObject.Layout layout = object.layout();
        int signed = layout.sealedOffset() + layout.sealedLength();
        byte[] bytes = object.bytes();
        header.generation.verify(
                Purpose.HEADER, Arrays.copyOf(bytes, signed), Arrays.copyOfRange(bytes, signed, bytes.length));
        return header;
    }

    /** The object's bytes up to its references. */
    public Encoder begin() {
        Encoder out = ObjectKind.HEADER.begin().raw(resource);
        generation.write(out);
        out.varint(revision)
                .u8(kind.code)
                .bool(/* encrypted */ true)
                .raw(tokenHash)
                .varint(expiry)
                .raw(root);
        lineage.write(out);
        return kind == Kind.ROOT ? out.raw(placement.toBytes()) : out;
    }

    static Header read(Decoder in) {
        ResourceId resource = ResourceId.read(in);
        Generation generation = Generation.read(in);
        long revision = in.varint();
        Kind kind = Kind.of(in.u8());
        if (!in.bool()) {
            throw new Malformed("A resource is not encrypted, which this Angel does not support: update Angel.");
        }
        return new Header(
                resource,
                generation,
                revision,
                kind,
                TokenHash.read(in),
                in.varint(),
                ResourceId.read(in),
                Lineage.read(in),
                kind == Kind.ROOT ? Placement.read(in) : Placement.EVERYWHERE);
    }
}
