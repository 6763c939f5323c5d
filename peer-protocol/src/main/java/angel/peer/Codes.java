package angel.peer;

import angel.base.Decoder;
import angel.base.Encoder;
import angel.base.Malformed;
import angel.keys.Sha256;
import java.util.Arrays;
import java.util.Locale;
import java.util.Optional;
import org.bouncycastle.util.encoders.Base32;

/**
 * Bytes as a word that people can pass on: a prefix, then base 32 with a checksum. It has letters and digits only, so that
 * no mail program, chat or shell sees anything in it to interpret.
 */
final class Codes {
    static final int MAX_TEXT_LENGTH = 64 << 10;

    private static final int CHECK_BYTES = 4;

    /** More than the longest code has. With the next, it keeps a text full of prefixes from taking quadratic time. */
    private static final int MAX_LETTERS = 8192;

    private static final int MAX_TRIES = 500;

    private Codes() {}

    static String format(String prefix, byte[] body) {
        byte[] bytes = new Encoder().bytes(body).raw(check(body)).toBytes();
        // Whole groups of five bytes need no padding sign.
        return (prefix + Base32.toBase32String(Arrays.copyOf(bytes, (bytes.length + 4) / 5 * 5)))
                .toLowerCase(Locale.ROOT);
    }

    static boolean hasPrefix(String prefix, String text) {
        return letters(text).contains(prefix);
    }

    /** Finds a code in text that may be wrapped, quoted, in another case, or have a message around it. */
    static Optional<byte[]> find(String prefix, String text) {
        String letters = letters(text);
        int at = letters.indexOf(prefix);
        for (int tries = 0; at >= 0 && tries < MAX_TRIES; tries++, at = letters.indexOf(prefix, at + 1)) {
            int start = at + prefix.length();
            Optional<byte[]> body =
                    checkedBody(letters.substring(start, Math.min(letters.length(), start + MAX_LETTERS)));
            if (body.isPresent()) {
                return body;
            }
        }
        return Optional.empty();
    }

    private static String letters(String text) {
        return text.replaceAll("(?i)=(20|0D|0A)|&(gt|nbsp);|<w?br ?/?>", "")
                // First, since changing the case of letters such as ß takes quadratic time.
                .replaceAll("[^A-Za-z2-7]", "")
                .toUpperCase(Locale.ROOT);
    }

    private static Optional<byte[]> checkedBody(String letters) {
        try {
            Decoder in = new Decoder(Base32.decode(letters.substring(0, letters.length() / 8 * 8)));
            byte[] body = in.bytes();
            return Arrays.equals(check(body), in.raw(CHECK_BYTES)) ? Optional.of(body) : Optional.empty();
        } catch (Malformed e) {
            return Optional.empty();
        }
    }

    private static byte[] check(byte[] body) {
        return Arrays.copyOf(Sha256.of(body), CHECK_BYTES);
    }
}
