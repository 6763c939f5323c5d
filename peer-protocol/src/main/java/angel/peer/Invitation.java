package angel.peer;

import angel.base.Decoder;
import angel.base.Encoder;
import angel.base.Failure;
import angel.base.Malformed;
import angel.keys.OwnerId;
import angel.keys.Sha256;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.bouncycastle.util.encoders.Base32;

/** All that a stranger needs to become a friend, once: whom to expect, where, and a secret to show. */
public record Invitation(OwnerId owner, Secret secret, List<Address> addresses) {
    private static final int VERSION = 1;
    private static final String PREFIX = "ANGEL";
    private static final int CHECK_BYTES = 4;
    private static final int MAX_TEXT_LENGTH = 64 << 10;

    /** Proves that its bearer was invited. */
    public record Secret(long high, long low) {
        static Secret read(Decoder in) {
            return new Secret(in.i64(), in.i64());
        }

        byte[] toBytes() {
            return new Encoder().i64(high).i64(low).toBytes();
        }

        @Override
        public String toString() {
            return "Secret[hidden]";
        }
    }

    /** Letters and digits only, so that no mail program, chat or shell sees anything in it to interpret. */
    public String code() {
        Encoder body = new Encoder().u8(VERSION).raw(owner).raw(secret.toBytes());
        Address.writeAll(addresses, body);
        byte[] bytes =
                new Encoder().bytes(body.toBytes()).raw(check(body.toBytes())).toBytes();
        // Whole groups of five bytes need no padding sign.
        return (PREFIX + Base32.toBase32String(Arrays.copyOf(bytes, (bytes.length + 4) / 5 * 5)))
                .toLowerCase(Locale.ROOT);
    }

    /** Finds a code in text that may be wrapped, quoted, in another case, or have a message around it. */
    public static Invitation parse(String text) {
        if (text.length() > MAX_TEXT_LENGTH) {
            throw new Failure("That is too long to be an invitation: paste just the code, which begins with 'angel'.");
        }
        String letters = text.replaceAll("(?i)=(20|0D|0A)|&(gt|nbsp);|<w?br ?/?>", "")
                .toUpperCase(Locale.ROOT)
                .replaceAll("[^A-Z2-7]", "");
        if (!letters.contains(PREFIX)) {
            throw new Failure(
                    "That is not an invitation: ask your friend for the code from 'angel friend invite', which begins with 'angel'.");
        }
        for (int at = letters.indexOf(PREFIX); at >= 0; at = letters.indexOf(PREFIX, at + 1)) {
            Optional<byte[]> body = checkedBody(letters.substring(at + PREFIX.length()));
            if (body.isPresent()) {
                return read(new Decoder(body.get()));
            }
        }
        throw new Failure("The invitation is incomplete or mistyped: copy the whole code again, all its lines.");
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

    private static Invitation read(Decoder in) {
        in.version(VERSION, "The invitation");
        return new Invitation(OwnerId.read(in), Secret.read(in), Address.readAll(in));
    }

    private static byte[] check(byte[] body) {
        return Arrays.copyOf(Sha256.of(body), CHECK_BYTES);
    }
}
