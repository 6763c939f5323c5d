package angel.graph.clone;

import angel.base.Decoder;
import angel.base.Encoder;
import angel.keys.ObjectId;
import angel.keys.Sha256;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.List;
import java.util.random.RandomGenerator;

/**
 * Asks a holder to show that it has some objects of a revision. The nonce is fresh, so no answer can be prepared, and
 * it comes first in each hash, so no digest of an object can stand in for its bytes.
 */
public record Challenge(ObjectId root, long nonceHigh, long nonceLow, List<ObjectId> ids) {
    public static final int MAX_IDS = 1024;

    /** Whatever the number of ids, a holder reads no more than this for one challenge. */
    static final long MAX_BYTES = 1L << 30;

    public static Challenge of(ObjectId root, List<ObjectId> ids, RandomGenerator random) {
        return new Challenge(root, random.nextLong(), random.nextLong(), ids);
    }

    /** The object has that id, or is the block of which that is a fragment. */
    long digest(ObjectId id, GraphObject object) {
        byte[] bytes = object.id().equals(id) ? object.bytes() : Fragment.unsigned(object, id);
        MessageDigest sha256 = Sha256.begin();
        sha256.update(new Encoder()
                .text("angel/1/audit")
                .i64(nonceHigh)
                .i64(nonceLow)
                .raw(object.tokenHash())
                .toBytes());
        sha256.update(bytes, 0, bytes.length - (object.kind() == ObjectKind.FRAGMENT ? Fragment.TAIL_BYTES : 0));
        // A guess has one try at each nonce, so eight bytes are plenty.
        return ByteBuffer.wrap(sha256.digest()).getLong() | 1;
    }

    public byte[] toBytes() {
        Encoder out = new Encoder().raw(root).i64(nonceHigh).i64(nonceLow).varint(ids.size());
        ids.forEach(out::raw);
        return out.toBytes();
    }

    public static Challenge parse(byte[] bytes) {
        Decoder in = new Decoder(bytes);
        return new Challenge(ObjectId.read(in), in.i64(), in.i64(), in.list(MAX_IDS, () -> ObjectId.read(in)));
    }
}
