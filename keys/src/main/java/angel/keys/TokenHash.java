package angel.keys;

import angel.base.Decoder;
import angel.base.FixedBytes;

/** The hash of a resource's deletion token. Whoever holds it can recognise the token but not produce it. */
public final class TokenHash extends FixedBytes {
    public static final int BYTES = 32;

    public TokenHash(byte[] bytes) {
        super(bytes, BYTES);
    }

    public static TokenHash read(Decoder in) {
        return new TokenHash(in.raw(BYTES));
    }
}
