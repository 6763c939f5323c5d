package angel.keys;

import angel.base.Decoder;
import angel.base.Encoder;
import angel.base.Malformed;

/**
 * A run of epochs whose envelopes need the same shares.
 *
 * @param number rises from one era to the next
 * @param threshold how many hosts' shares it takes to open an envelope; with 1 there are no shares
 */
public record Era(long number, int threshold) {
    public static final Era FIRST = new Era(0, 1);
    public static final int MAX_HOLDERS = 64;

    public Era {
        if (number < 0 || threshold < 1 || threshold > MAX_HOLDERS) {
            throw new Malformed("An era's number or threshold is out of range.");
        }
    }

    public boolean needsShares() {
        return threshold > 1;
    }

    public Encoder write(Encoder out) {
        return out.i64(number).u8(threshold);
    }

    public static Era read(Decoder in) {
        return new Era(in.i64(), in.u8());
    }
}
