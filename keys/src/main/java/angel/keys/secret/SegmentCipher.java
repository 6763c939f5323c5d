package angel.keys.secret;

import angel.base.Malformed;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.security.InvalidAlgorithmParameterException;
import javax.crypto.AEADBadTagException;
import javax.crypto.Cipher;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.SecretKeySpec;

/** AES-256-GCM under one key. A nonce is the segment's index and whether it is the last. */
final class SegmentCipher {
    static final int TAG_BYTES = 16;

    private static final int NONCE_BYTES = 12;

    private final SecretKeySpec key;

    SegmentCipher(byte[] key) {
        this.key = new SecretKeySpec(key, "AES");
    }

    void encrypt(int index, boolean last, byte[] plain, int offset, int length, byte[] into, int at) {
        try {
            Cipher cipher = Ciphers.forBytes(length);
            try {
                cipher.init(Cipher.ENCRYPT_MODE, key, nonce(index, last));
            } catch (InvalidAlgorithmParameterException repeated) {
                // An instance refuses its previous key and nonce, even for the same message, as in a seeded replay.
                cipher = Ciphers.ofTheJdk();
                cipher.init(Cipher.ENCRYPT_MODE, key, nonce(index, last));
            }
            cipher.doFinal(plain, offset, length, into, at);
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("AES-GCM refused to seal.", e);
        }
    }

    void decrypt(int index, boolean last, byte[] sealed, int offset, int length, byte[] into, int at) {
        try {
            Cipher cipher = Ciphers.forBytes(length);
            cipher.init(Cipher.DECRYPT_MODE, key, nonce(index, last));
            cipher.doFinal(sealed, offset, length, into, at);
        } catch (AEADBadTagException e) {
            throw new Malformed("Sealed data does not open: it is damaged, or the key is not its own.", e);
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("AES-GCM refused to open.", e);
        }
    }

    private static GCMParameterSpec nonce(int index, boolean last) {
        ByteBuffer nonce = ByteBuffer.allocate(NONCE_BYTES);
        nonce.putInt(NONCE_BYTES - 1 - Integer.BYTES, index).put(NONCE_BYTES - 1, (byte) (last ? 1 : 0));
        return new GCMParameterSpec(TAG_BYTES * 8, nonce.array());
    }
}
