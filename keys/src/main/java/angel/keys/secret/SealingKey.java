package angel.keys.secret;

import angel.base.Decoder;
import angel.base.Encoder;
import angel.base.Malformed;
import angel.keys.Sha256;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * A key that seals <b>one message only</b>. Callers never choose nonces: they are counted from zero, so two different
 * messages under one key would expose both. For more messages, {@link #derive} a key for each.
 */
public final class SealingKey {
    /** Known to everyone. What is sealed under a key that follows from it is hidden only from those who cannot guess it. */
    public static final SealingKey PUBLIC = new SealingKey(new byte[Secrets.BYTES]);

    private final byte[] key;

    SealingKey(byte[] key) {
        this.key = key;
    }

    public static SealingKey random(RandomGenerator random) {
        return new SealingKey(Secrets.random(random));
    }

    public static SealingKey read(Decoder in) {
        return new SealingKey(in.raw(Secrets.BYTES));
    }

    public void write(Encoder out) {
        out.raw(key);
    }

    /** A key that reveals nothing about this one, or about those for other labels and numbers. */
    public SealingKey derive(String label, long number) {
        return new SealingKey(
                Secrets.derive(key, "angel/1/derive", new Encoder().text(label).i64(number)));
    }

    /** A key for just this message, so that equal messages are sealed alike: convergent encryption. */
    public SealingKey forMessage(byte[] plain) {
        return new SealingKey(Secrets.derive(key, "angel/1/convergent", new Encoder().raw(Sha256.of(plain))));
    }

    /**
     * Returns {@code prefix}, which is neither hidden nor authenticated, followed by the padded and sealed message.
     * This key must never seal another.
     */
    public byte[] seal(byte[] prefix, byte[] plain, int offset, int length) {
        return segments().seal(prefix, plain, offset, length);
    }

    /**
     * Opens what {@link #seal} put after the prefix.
     *
     * @throws Malformed if it is cut short, reordered, altered, or sealed with another key
     */
    public byte[] open(byte[] sealed, int offset, int length) {
        return segments().open(sealed, offset, length);
    }

    // The cipher gets a key of its own, so that the same bytes never key both AES and HKDF.
    private Segments segments() {
        return new Segments(new SegmentCipher(Secrets.derive(key, "angel/1/seal")));
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof SealingKey that && MessageDigest.isEqual(key, that.key);
    }

    @Override
    public int hashCode() {
        return Arrays.hashCode(Secrets.derive(key, "angel/1/hash-code"));
    }

    @Override
    public String toString() {
        return "SealingKey[secret]";
    }
}
