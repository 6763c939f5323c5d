package angel.node.erasure;

import static angel.node.erasure.Bytes.i64;
import static angel.node.erasure.Bytes.join;
import static angel.node.erasure.Bytes.text;

import java.security.GeneralSecurityException;
import java.util.Optional;
import javax.crypto.AEADBadTagException;
import javax.crypto.Cipher;
import javax.crypto.Mac;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.SecretKeySpec;

/** The derivations of {@code docs/keys.md}, with none of the product's code. Not thread-safe. */
@SuppressWarnings("InsecureCryptoUsage") // Single blocks of AES, to compute GCM's key stream.
final class Primitives {
    static final int KEY_BYTES = 32;
    static final int TAG_BYTES = 16;

    private static final byte[] ONE = {1};

    private final Mac mac;
    private final Cipher blocks;
    private final Cipher gcm;

    Primitives() throws GeneralSecurityException {
        mac = Mac.getInstance("HmacSHA256");
        blocks = Cipher.getInstance("AES/ECB/NoPadding");
        gcm = Cipher.getInstance("AES/GCM/NoPadding");
    }

    byte[] hmac(byte[] key, byte[]... parts) throws GeneralSecurityException {
        mac.init(new SecretKeySpec(key, "HmacSHA256"));
        for (byte[] part : parts) {
            mac.update(part);
        }
        return mac.doFinal();
    }

    byte[] kdf(byte[] key, String label, byte[] context) throws GeneralSecurityException {
        return hmac(key, text(label), context, ONE);
    }

    byte[] derive(byte[] key, String label, long number) throws GeneralSecurityException {
        return kdf(key, "angel/1/derive", join(text(label), i64(number)));
    }

    /** A node of a keyed hash tree, from its parent. */
    byte[] child(byte[] parent, int level, long offset) throws GeneralSecurityException {
        return kdf(parent, "angel/1/tree", join(new byte[] {(byte) level}, i64(offset)));
    }

    /** GCM's key stream for some counter blocks. */
    byte[] keyStream(byte[] key, byte[] counters) throws GeneralSecurityException {
        blocks.init(Cipher.ENCRYPT_MODE, new SecretKeySpec(key, "AES"));
        return blocks.doFinal(counters);
    }

    Optional<byte[]> decrypt(byte[] key, byte[] nonce, byte[] associated, byte[] sealed)
            throws GeneralSecurityException {
        gcm.init(Cipher.DECRYPT_MODE, new SecretKeySpec(key, "AES"), new GCMParameterSpec(8 * TAG_BYTES, nonce));
        gcm.updateAAD(associated);
        try {
            return Optional.of(gcm.doFinal(sealed));
        } catch (AEADBadTagException e) {
            return Optional.empty();
        }
    }
}
