package angel.graph.clone;

import angel.base.Decoder;
import angel.base.Encoder;
import angel.keys.Envelope;
import angel.keys.ObjectId;
import java.util.Comparator;

/**
 * A revision that a clone holds. Only the envelope is signed; the rest is the holder's word.
 *
 * @param coverage how much of it is there now
 * @param reached the most that ever was
 */
public record Head(Envelope envelope, Lineage.Tip tip, Coverage coverage, Coverage reached) {
    public static final int MAX_PER_CLONE = 16;

    /** Later generations come after earlier ones, whatever their revisions. */
    public static final Comparator<Envelope> AGE = Comparator.<Envelope>comparingLong(
                    envelope -> envelope.generation().number())
            .thenComparingLong(Envelope::revision);

    public ObjectId root() {
        return envelope.root();
    }

    public long revision() {
        return envelope.revision();
    }

    public boolean isWhole() {
        return coverage == Coverage.WHOLE;
    }

    public Head withoutKey() {
        return new Head(envelope.withoutKey(), tip, coverage, reached);
    }

    public byte[] toBytes() {
        Encoder out = new Encoder().bytes(envelope.toBytes());
        tip.write(out);
        coverage.write(out);
        reached.write(out);
        return out.toBytes();
    }

    public static Head parse(byte[] bytes) {
        Decoder in = new Decoder(bytes);
        return new Head(Envelope.parse(in.bytes()), Lineage.Tip.read(in), Coverage.read(in), Coverage.read(in));
    }
}
