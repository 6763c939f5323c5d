package angel.graph.clone;

import angel.base.Decoder;
import angel.base.Malformed;
import angel.keys.Generation;
import angel.keys.ObjectId;
import angel.keys.TokenHash;
import java.util.Arrays;
import java.util.List;

/** A header, a block, or what stands in for one. Its id is always computed from its bytes, never taken on trust. */
public final class GraphObject {
    public static final int MAX_BYTES = ObjectKind.DATA.maxBytes();

    private final ObjectKind kind;
    private final ObjectId id;
    private final TokenHash tokenHash;
    private final byte[] bytes;

    /** Takes over {@code bytes}, which must not change afterwards. */
    public GraphObject(byte[] bytes, TokenHash tokenHash) {
        this.kind = ObjectKind.readBeginning(new Decoder(bytes));
        if (bytes.length > kind.maxBytes()) {
            throw new Malformed(
                    "An object of %d bytes is over the limit of %d.".formatted(bytes.length, kind.maxBytes()));
        }
        this.id = switch (kind) {
            case FRAGMENT -> Fragment.verify(bytes, tokenHash);
            case STUB ->
                Kin.stub(new ObjectId(
                        Arrays.copyOfRange(bytes, Math.max(0, bytes.length - ObjectId.BYTES), bytes.length)));
            default -> ObjectId.of(bytes, tokenHash);
        };
        this.tokenHash = tokenHash;
        this.bytes = bytes;
    }

    /** For one that was made a moment ago. */
    GraphObject(ObjectKind kind, ObjectId id, TokenHash tokenHash, byte[] bytes) {
        this.kind = kind;
        this.id = id;
        this.tokenHash = tokenHash;
        this.bytes = bytes;
    }

    /** A header states its own token hash. */
    public static GraphObject ofHeader(byte[] bytes) {
        Decoder in = new Decoder(bytes);
        if (ObjectKind.readBeginning(in) != ObjectKind.HEADER) {
            throw new Malformed("A block stands where a header should.");
        }
        return new GraphObject(bytes, Header.read(in).tokenHash());
    }

    public ObjectKind kind() {
        return kind;
    }

    public ObjectId id() {
        return id;
    }

    public TokenHash tokenHash() {
        return tokenHash;
    }

    /** Not a copy: blocks are large. */
    public byte[] bytes() {
        return bytes;
    }

    /** The edge that points here. */
    public Ref ref() {
        return new Ref(
                kind,
                id,
                bytes.length,
                kind == ObjectKind.HEADER ? Header.of(this).resource() : null);
    }

    /** The edges that start here, and where the sealed part lies in {@link #bytes}. */
    public record Layout(List<Ref> refs, int sealedOffset, int sealedLength) {}

    public Layout layout() {
        Decoder in = afterBeginning();
        if (kind == ObjectKind.HEADER) {
            Header.read(in);
        }
        List<Ref> refs = kind.isContent() ? List.of() : Ref.readAll(in);
        int sealed = in.remaining() - (kind == ObjectKind.HEADER ? Generation.SIGNATURE_BYTES : 0);
        if (sealed < 0) {
            throw new Malformed("A header has no room for its signature.");
        }
        return new Layout(refs, in.position(), sealed);
    }

    Decoder afterBeginning() {
        Decoder in = new Decoder(bytes);
        ObjectKind.readBeginning(in);
        return in;
    }
}
