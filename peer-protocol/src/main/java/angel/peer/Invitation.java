package angel.peer;

import angel.base.Decoder;
import angel.base.Encoder;
import angel.base.Failure;
import angel.keys.OwnerId;
import java.util.List;

/** All that a stranger needs to become a friend, once: whom to expect, where, and a secret to show. */
public record Invitation(OwnerId owner, Secret secret, List<Address> addresses) {
    private static final int VERSION = 1;
    static final String PREFIX = "ANGEL";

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

    public String code() {
        Encoder body = new Encoder().u8(VERSION).raw(owner).raw(secret.toBytes());
        Address.writeAll(addresses, body);
        return Codes.format(PREFIX, body.toBytes());
    }

    /** Finds a code in text that may be wrapped, quoted, in another case, or have a message around it. */
    public static Invitation parse(String text) {
        if (text.length() > Codes.MAX_TEXT_LENGTH) {
            throw new Failure("That is too long to be an invitation: paste just the code, which begins with 'angel'.");
        }
        return read(new Decoder(Codes.find(PREFIX, text).orElseThrow(() -> unreadable(text))));
    }

    private static Failure unreadable(String text) {
        if (Codes.find(ShareLink.PREFIX, text).isPresent()) {
            return new Failure("That is a link to a folder, not an invitation: use it with 'angel mount'.");
        }
        return new Failure(
                Codes.hasPrefix(PREFIX, text)
                        ? "The invitation is incomplete or mistyped: copy the whole code again, all its lines."
                        : "That is not an invitation: ask your friend for the code from 'angel friend invite', which begins with 'angel'.");
    }

    private static Invitation read(Decoder in) {
        in.version(VERSION, "The invitation");
        return new Invitation(OwnerId.read(in), Secret.read(in), Address.readAll(in));
    }
}
