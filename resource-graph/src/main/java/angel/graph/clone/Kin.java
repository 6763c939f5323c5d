package angel.graph.clone;

import static java.nio.charset.StandardCharsets.US_ASCII;

import angel.base.Encoder;
import angel.keys.ObjectId;
import java.util.Arrays;

/**
 * The ids of what stands in for a block. They begin like the block's own, so a holder can work them out from the header that names
 * it, and one lookup in the index finds them all. Then comes a mark that keeps them apart from all ids that are hashes.
 */
public final class Kin {
    private static final int SHARED_BYTES = 22;
    private static final byte[] MARK = "fragment".getBytes(US_ASCII);
    private static final int NEEDED = SHARED_BYTES + MARK.length;
    private static final int SEAT = NEEDED + 1;

    private Kin() {}

    static ObjectId fragment(ObjectId block, int needed, int seat) {
        return new ObjectId(new Encoder()
                .raw(Arrays.copyOf(block.bytes(), SHARED_BYTES))
                .raw(MARK)
                .u8(needed)
                .u8(seat)
                .toBytes());
    }

    /** The same for a block and all its kin. Asked for it, a holder gives the block, or else its fragments of it. */
    public static ObjectId any(ObjectId id) {
        return fragment(id, 0, 0);
    }

    static ObjectId stub(ObjectId id) {
        return fragment(id, 0, 1);
    }

    static boolean isHash(ObjectId id) {
        return !Arrays.equals(id.bytes(), SHARED_BYTES, NEEDED, MARK, 0, MARK.length);
    }

    public static boolean isAny(ObjectId id) {
        return !isHash(id) && id.equals(any(id));
    }

    static boolean isStub(ObjectId id) {
        return !isHash(id) && id.equals(stub(id));
    }

    public static boolean isFragment(ObjectId id) {
        return !isHash(id) && needed(id) > 1 && needed(id) <= Spread.MAX_NEEDED;
    }

    static boolean are(ObjectId one, ObjectId other) {
        return Arrays.equals(one.bytes(), 0, SHARED_BYTES, other.bytes(), 0, SHARED_BYTES);
    }

    public static int needed(ObjectId fragment) {
        return fragment.bytes()[NEEDED] & 0xff;
    }

    static int seat(ObjectId fragment) {
        return fragment.bytes()[SEAT] & 0xff;
    }
}
