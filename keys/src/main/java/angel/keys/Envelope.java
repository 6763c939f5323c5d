package angel.keys;

import angel.base.Decoder;
import angel.base.Encoder;
import angel.base.Malformed;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * An epoch key in escrow, which only the phrase opens. Version 1 holds the whole key: a complete clone and this
 * envelope recover the revision that it names. Every instance has been verified.
 */
public final class Envelope {
    private static final int VERSION = 1;
    // HPKE's encapsulated key, the epoch key, and the tag.
    private static final int SEALED_KEY_BYTES = 32 + 32 + 16;

    private final byte[] bytes;
    private final Generation generation;
    private final ObjectId root;
    private final long revision;
    private final byte[] sealedKey;

    private Envelope(byte[] bytes) {
        this.bytes = bytes;
        Decoder in = new Decoder(bytes);
        in.version(VERSION, "An envelope");
        generation = Generation.read(in);
        root = ObjectId.read(in);
        revision = in.i64();
        sealedKey = in.raw(SEALED_KEY_BYTES);
        byte[] signed = Arrays.copyOf(bytes, in.position());
        byte[] signature = in.raw(Generation.SIGNATURE_BYTES);
        in.end();
        generation.verify(Purpose.ENVELOPE, signed, signature);
        if (revision < 0) {
            throw new Malformed("An envelope has a negative revision.");
        }
    }

    /** Throws {@link Malformed} unless the owner signed the generation and the generation signed the rest. */
    public static Envelope parse(byte[] bytes) {
        return new Envelope(Arrays.copyOf(bytes, bytes.length));
    }

    /** The start of an envelope. The key is sealed with it as associated data, so that it fits no other. */
    public static byte[] binding(Generation generation, ObjectId root, long revision) {
        Encoder out = new Encoder().u8(VERSION);
        generation.write(out);
        return out.raw(root).i64(revision).toBytes();
    }

    public static Envelope sign(byte[] binding, byte[] sealedKey, SigningKey key) {
        Encoder out = new Encoder().raw(binding).raw(sealedKey);
        return new Envelope(out.raw(key.sign(Purpose.ENVELOPE, out.toBytes())).toBytes());
    }

    public Generation generation() {
        return generation;
    }

    public ObjectId root() {
        return root;
    }

    public long revision() {
        return revision;
    }

    public byte[] sealedKey() {
        return Arrays.copyOf(sealedKey, sealedKey.length);
    }

    public byte[] toBytes() {
        return Arrays.copyOf(bytes, bytes.length);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Envelope that && Arrays.equals(bytes, that.bytes);
    }

    @Override
    public int hashCode() {
        return Arrays.hashCode(bytes);
    }

    /** Leaves out the sealed key: a copy in a log would outlive the slot that is overwritten to forget it. */
    @Override
    public String toString() {
        return "the envelope for revision %d in %s".formatted(revision, generation);
    }
}
