package angel.keys;

import angel.base.Decoder;
import angel.base.FixedBytes;

/** Names an owner for good: the Ed25519 public key that the phrase yields. */
public final class OwnerId extends FixedBytes {
    public static final int BYTES = 32;

    public OwnerId(byte[] bytes) {
        super(bytes, BYTES);
    }

    public static OwnerId read(Decoder in) {
        return new OwnerId(in.raw(BYTES));
    }

    public static OwnerId parse(String hex) {
        return new OwnerId(parseHex(hex));
    }
}
