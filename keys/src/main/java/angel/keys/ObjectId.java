package angel.keys;

import angel.base.Decoder;
import angel.base.Encoder;
import angel.base.FixedBytes;

/** Names a block or a header by its bytes and its token hash, so that neither can be swapped. */
public final class ObjectId extends FixedBytes {
    public static final int BYTES = 32;

    public ObjectId(byte[] bytes) {
        super(bytes, BYTES);
    }

    public static ObjectId of(byte[] bytes, TokenHash tokenHash) {
        return new ObjectId(
                Sha256.of(new Encoder().raw(Sha256.of(bytes)).raw(tokenHash).toBytes()));
    }

    public static ObjectId read(Decoder in) {
        return new ObjectId(in.raw(BYTES));
    }

    public static ObjectId parse(String hex) {
        return new ObjectId(parseHex(hex));
    }
}
