package angel.keys.secret;

import angel.base.Encoder;
import angel.keys.OwnerId;
import java.util.Arrays;
import java.util.random.RandomGenerator;

/**
 * Names and seals the cells that an owner puts into friends' rings. It follows from the phrase, so that a recovery finds them.
 * It cannot be forgotten, and so must seal nothing but what is sealed already.
 */
public final class RingKey {
    static final int ID_BYTES = 16;

    private static final int SALT_BYTES = 16;

    private final byte[] secret;

    RingKey(byte[] secret) {
        this.secret = secret;
    }

    /** No one else can predict it, or tell that two belong together. */
    public byte[] id(byte[] name, int stripe, OwnerId host) {
        return Arrays.copyOf(
                Secrets.derive(
                        secret,
                        "angel/1/cell-id",
                        new Encoder().bytes(name).varint(stripe).raw(host)),
                ID_BYTES);
    }

    /** Under a fresh salt, since a cell is rewritten under the same id. */
    public byte[] seal(byte[] id, byte[] plain, RandomGenerator random) {
        byte[] salt = Arrays.copyOf(Secrets.random(random), SALT_BYTES);
        return key(id, salt).seal(salt, plain, 0, plain.length);
    }

    /** Throws {@link Malformed} unless it was sealed for that id. */
    public byte[] open(byte[] id, byte[] sealed) {
        return key(id, Arrays.copyOf(sealed, SALT_BYTES)).open(sealed, SALT_BYTES, sealed.length - SALT_BYTES);
    }

    private SealingKey key(byte[] id, byte[] salt) {
        return new SealingKey(
                Secrets.derive(secret, "angel/1/cell", new Encoder().raw(id).raw(salt)));
    }

    @Override
    public String toString() {
        return "RingKey[secret]";
    }
}
