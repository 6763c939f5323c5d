package angel.keys;

import angel.base.Decoder;
import angel.base.Encoder;
import angel.base.Malformed;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * An epoch key in escrow. A complete clone, the phrase and, if the era has them, enough shares recover the revision that
 * it names. Every instance has been verified.
 */
public final class Envelope {
    private static final int VERSION = 1;
    // HPKE's encapsulated key, the epoch key, and the tag.
    private static final int SEALED_KEY_BYTES = 32 + 32 + 16;

    private final byte[] signed;
    private final Generation generation;
    private final ObjectId root;
    private final long revision;
    private final Era era;
    private final byte[] sealedKey;

    private Envelope(byte[] bytes) {
        Decoder in = new Decoder(bytes);
        in.version(VERSION, "An envelope");
        generation = Generation.read(in);
        root = ObjectId.read(in);
        revision = in.i64();
        era = Era.read(in);
        byte[] keyHash = in.raw(Sha256.BYTES);
        generation.verify(Purpose.ENVELOPE, Arrays.copyOf(bytes, in.position()), in.raw(Generation.SIGNATURE_BYTES));
        signed = Arrays.copyOf(bytes, in.position());
        sealedKey = in.raw(in.bool() ? SEALED_KEY_BYTES : 0);
        in.end();
        if (revision < 0 || (hasKey() && !Arrays.equals(keyHash, Sha256.of(sealedKey)))) {
            throw new Malformed("An envelope has a negative revision, or not the key that it was signed with.");
        }
    }

    private Envelope(Envelope full) {
        signed = full.signed;
        generation = full.generation;
        root = full.root;
        revision = full.revision;
        era = full.era;
        sealedKey = new byte[0];
    }

    /** Throws {@link Malformed} unless the owner signed the generation and the generation signed the rest. */
    public static Envelope parse(byte[] bytes) {
        return new Envelope(bytes);
    }

    /** The start of an envelope. The key is sealed with it as associated data, so that it fits no other. */
    public static byte[] binding(Generation generation, ObjectId root, long revision, Era era) {
        Encoder out = new Encoder().u8(VERSION);
        generation.write(out);
        return era.write(out.raw(root).i64(revision)).toBytes();
    }

    public static Envelope sign(byte[] binding, byte[] sealedKey, SigningKey key) {
        Encoder out = new Encoder().raw(binding).raw(Sha256.of(sealedKey));
        return new Envelope(out.raw(key.sign(Purpose.ENVELOPE, out.toBytes()))
                .bool(true)
                .raw(sealedKey)
                .toBytes());
    }

    /** Equal and as verifiable, but it opens nothing. Only this form may be stored outside an overwritten slot. */
    public Envelope withoutKey() {
        return new Envelope(this);
    }

    public boolean hasKey() {
        return sealedKey.length > 0;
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

    public Era era() {
        return era;
    }

    public byte[] sealedKey() {
        return Arrays.copyOf(sealedKey, sealedKey.length);
    }

    public byte[] toBytes() {
        return new Encoder().raw(signed).bool(hasKey()).raw(sealedKey).toBytes();
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Envelope that && Arrays.equals(signed, that.signed);
    }

    @Override
    public int hashCode() {
        return Arrays.hashCode(signed);
    }

    /** Leaves out the sealed key: a copy in a log would outlive the slot that is overwritten to forget it. */
    @Override
    public String toString() {
        return "the envelope for revision %d in %s".formatted(revision, generation);
    }
}
