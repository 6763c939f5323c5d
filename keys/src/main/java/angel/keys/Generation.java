package angel.keys;

import angel.base.Decoder;
import angel.base.Encoder;
import angel.base.FixedBytes;
import angel.base.Malformed;
import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * The certificate by which the owner key names a signing key and a device key. Every instance has been verified. That
 * shows who issued it, not that the issuer is a friend or that it is their newest.
 */
public final class Generation {
    public static final int SIGNATURE_BYTES = 64;

    static final String LETTER_LABEL = "angel/1/letter";
    static final String FRAGMENT_LABEL = "angel/1/fragment";

    private static final int VERSION = 1;
    private static final String LABEL = "angel/1/generation";
    private static final int SIGNED_BYTES = 1 + Long.BYTES + 3 * OwnerId.BYTES;
    public static final int BYTES = SIGNED_BYTES + SIGNATURE_BYTES;

    // Every header embeds a generation, and checking it each time would more than double the cost of a header.
    private static final int CACHE_LIMIT = 256;
    private static final Map<Encoding, Generation> VERIFIED = new ConcurrentHashMap<>();

    private final Encoding encoding;
    private final OwnerId owner;
    private final long number;
    private final VerifyingKey signingKey;
    private final VerifyingKey deviceKey;

    private Generation(Encoding encoding) {
        byte[] bytes = encoding.bytes();
        Decoder in = new Decoder(bytes);
        in.version(VERSION, "A generation");
        VerifyingKey ownerKey = VerifyingKey.read(in);
        this.encoding = encoding;
        owner = new OwnerId(ownerKey.bytes());
        number = in.i64();
        signingKey = VerifyingKey.read(in);
        deviceKey = VerifyingKey.read(in);
        ownerKey.verify(LABEL, Arrays.copyOf(bytes, SIGNED_BYTES), in.raw(SIGNATURE_BYTES));
        if (number < 0) {
            throw new Malformed("A generation has a negative number.");
        }
    }

    public static Generation certify(SigningKey owner, long number, SigningKey signing, SigningKey device) {
        Encoder out = new Encoder().u8(VERSION).raw(owner.publicKey()).i64(number);
        out.raw(signing.publicKey()).raw(device.publicKey());
        out.raw(owner.sign(LABEL, out.toBytes()));
        return new Generation(new Encoding(out.toBytes()));
    }

    /** Throws {@link Malformed} unless the owner that it names has signed it. */
    public static Generation read(Decoder in) {
        in.version(VERSION, "A generation");
        Encoding encoding =
                new Encoding(new Encoder().u8(VERSION).raw(in.raw(BYTES - 1)).toBytes());
        Generation generation = VERIFIED.get(encoding);
        if (generation == null) {
            generation = new Generation(encoding);
            // A node meets a few dozen at most. Only a stranger minting them fills this, and refilling is cheap.
            if (VERIFIED.size() >= CACHE_LIMIT) {
                VERIFIED.clear();
            }
            VERIFIED.put(encoding, generation);
        }
        return generation;
    }

    public void write(Encoder out) {
        out.raw(encoding);
    }

    public OwnerId owner() {
        return owner;
    }

    /** Among one owner's generations, the highest is the newest. */
    public long number() {
        return number;
    }

    /** Throws {@link Malformed} unless this generation's signing key signed the message for this purpose. */
    public void verify(Purpose purpose, byte[] message, byte[] signature) {
        signingKey.verify(purpose.label(), message, signature);
    }

    /** Throws {@link Malformed} unless this generation's device key signed the message as a letter. */
    public void verifyLetter(byte[] message, byte[] signature) {
        deviceKey.verify(LETTER_LABEL, message, signature);
    }

    /** Throws {@link Malformed} unless this generation's device key signed the message as a fragment. */
    public void verifyFragment(byte[] message, byte[] signature) {
        deviceKey.verify(FRAGMENT_LABEL, message, signature);
    }

    byte[] deviceKey() {
        return deviceKey.bytes();
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Generation that && encoding.equals(that.encoding);
    }

    @Override
    public int hashCode() {
        return encoding.hashCode();
    }

    @Override
    public String toString() {
        return "generation %d of %s".formatted(number, owner);
    }

    private static final class Encoding extends FixedBytes {
        Encoding(byte[] bytes) {
            super(bytes, BYTES);
        }
    }
}
