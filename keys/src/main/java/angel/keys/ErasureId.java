package angel.keys;

import angel.base.Decoder;
import angel.base.FixedBytes;
import java.util.random.RandomGenerator;

/** Names one erasure. It is random, and so says nothing of what was erased. */
public final class ErasureId extends FixedBytes {
    private static final int BYTES = 16;

    private ErasureId(byte[] bytes) {
        super(bytes, BYTES);
    }

    public static ErasureId random(RandomGenerator random) {
        byte[] bytes = new byte[BYTES];
        random.nextBytes(bytes);
        return new ErasureId(bytes);
    }

    public static ErasureId read(Decoder in) {
        return new ErasureId(in.raw(BYTES));
    }

    public static ErasureId parse(String hex) {
        return new ErasureId(parseHex(hex));
    }
}
