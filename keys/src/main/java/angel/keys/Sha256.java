package angel.keys;

import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;

/** The one hash that ids and checksums use. */
public final class Sha256 {
    public static final int BYTES = 32;

    private static final ThreadLocal<MessageDigest> OF_THREAD = ThreadLocal.withInitial(Sha256::begin);

    private Sha256() {}

    public static byte[] of(byte[] bytes) {
        return of(bytes, 0, bytes.length);
    }

    public static byte[] of(byte[] bytes, int offset, int length) {
        MessageDigest digest = OF_THREAD.get();
        digest.update(bytes, offset, length);
        return digest.digest();
    }

    /** For input that comes in parts. */
    public static MessageDigest begin() {
        try {
            return MessageDigest.getInstance("SHA-256");
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("Every Java runtime has SHA-256.", e);
        }
    }
}
