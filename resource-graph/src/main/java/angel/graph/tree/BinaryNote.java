package angel.graph.tree;

import angel.base.Decoder;
import angel.base.Encoder;
import angel.base.Malformed;
import java.util.Base64;

/** A record that begins with its version, as the text of a note in the root. */
public final class BinaryNote {
    private BinaryNote() {}

    public static String text(Encoder record) {
        return Base64.getEncoder().encodeToString(record.toBytes());
    }

    /** What follows the version. */
    public static Decoder open(String text, int version, String what) {
        Decoder in;
        try {
            in = new Decoder(Base64.getDecoder().decode(text));
        } catch (IllegalArgumentException e) {
            throw new Malformed(what + " is damaged.", e);
        }
        in.version(version, what);
        return in;
    }
}
