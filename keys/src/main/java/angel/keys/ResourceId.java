package angel.keys;

import angel.base.Decoder;
import angel.base.FixedBytes;
import java.util.random.RandomGenerator;

/** Names a file or a folder through all its revisions. It is random, so it says nothing about either. */
public final class ResourceId extends FixedBytes {
    public static final int BYTES = 16;

    public ResourceId(byte[] bytes) {
        super(bytes, BYTES);
    }

    public static ResourceId random(RandomGenerator random) {
        byte[] bytes = new byte[BYTES];
        random.nextBytes(bytes);
        return new ResourceId(bytes);
    }

    public static ResourceId parse(String hex) {
        return new ResourceId(parseHex(hex));
    }

    public static ResourceId read(Decoder in) {
        return new ResourceId(in.raw(BYTES));
    }
}
