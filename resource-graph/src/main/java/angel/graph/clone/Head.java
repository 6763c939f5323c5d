package angel.graph.clone;

import angel.keys.Envelope;
import angel.keys.ObjectId;
import java.util.Comparator;

/** A revision that a clone holds, and how much of it. */
public record Head(Envelope envelope, Coverage coverage) {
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
}
