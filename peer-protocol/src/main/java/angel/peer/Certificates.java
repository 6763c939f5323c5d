package angel.peer;

import angel.base.Decoder;
import angel.base.Encoder;
import angel.base.Malformed;
import angel.keys.Generation;
import java.util.Base64;

/** A generation's certificate as text. */
final class Certificates {
    private Certificates() {}

    static String format(Generation generation) {
        Encoder out = new Encoder();
        generation.write(out);
        return Base64.getEncoder().encodeToString(out.toBytes());
    }

    static Generation parse(String text) {
        try {
            return Generation.read(new Decoder(Base64.getDecoder().decode(text)));
        } catch (IllegalArgumentException e) {
            throw new Malformed("A generation's certificate is not in base 64.", e);
        }
    }
}
