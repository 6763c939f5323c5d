package angel.keys;

import angel.base.Decoder;
import angel.base.FixedBytes;

/** A resource's deletion token.  It stays at home until an order exposes it. */
public final class Token extends FixedBytes {
    public static final int BYTES = 32;

    public Token(byte[] bytes) {
        super(bytes, BYTES);
    }

    public static Token read(Decoder in) {
        return new Token(in.raw(BYTES));
    }

    public TokenHash hash() {
        return new TokenHash(Sha256.of(bytes()));
    }
}
