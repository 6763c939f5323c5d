package angel.formats;

import static angel.formats.Fields.require;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.util.Arrays;
import javax.crypto.Cipher;
import javax.crypto.Mac;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.SecretKeySpec;
import org.bouncycastle.math.ec.rfc8032.Ed25519;

/** "Primitives" and "Sealing" in docs/keys.md. */
final class Ciphers {
    private static final int SEALED_SEGMENT = 16_384 + 16;

    private Ciphers() {}

    static byte[] join(byte[]... parts) {
        var all = new ByteArrayOutputStream();
        for (var part : parts) {
            all.writeBytes(part);
        }
        return all.toByteArray();
    }

    static byte[] hash(byte[]... parts) {
        try {
            return MessageDigest.getInstance("SHA-256").digest(join(parts));
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException(e);
        }
    }

    /** Every label is shorter than 128 bytes, so its length takes one. */
    static byte[] text(String label) {
        return join(new byte[] {(byte) label.length()}, label.getBytes(UTF_8));
    }

    static byte[] kdf(byte[] key, String label, byte[]... context) {
        try {
            var mac = Mac.getInstance("HmacSHA256");
            mac.init(new SecretKeySpec(key, "HmacSHA256"));
            return mac.doFinal(join(text(label), join(context), new byte[] {1}));
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException(e);
        }
    }

    static void verify(byte[] publicKey, String label, byte[] message, byte[] signature) {
        var signed = join(text(label), message);
        require(Ed25519.verify(signature, 0, publicKey, 0, signed, 0, signed.length), "the signature " + label);
    }

    /** Checks the last 64 bytes as a signature over all before them. */
    static void verify(byte[] publicKey, String label, byte[] record) {
        int end = record.length - 64;
        verify(publicKey, label, Arrays.copyOf(record, end), Arrays.copyOfRange(record, end, record.length));
    }

    static byte[] open(byte[] key, byte[] sealed) {
        var aes = new SecretKeySpec(kdf(key, "angel/1/seal"), "AES");
        var padded = new ByteArrayOutputStream();
        try {
            var cipher = Cipher.getInstance("AES/GCM/NoPadding");
            for (int at = 0; at < sealed.length; at += SEALED_SEGMENT) {
                int length = Math.min(SEALED_SEGMENT, sealed.length - at);
                var nonce = ByteBuffer.allocate(12).putLong(3, at / SEALED_SEGMENT);
                nonce.put(11, (byte) (at + length == sealed.length ? 1 : 0));
                cipher.init(Cipher.DECRYPT_MODE, aes, new GCMParameterSpec(128, nonce.array()));
                padded.writeBytes(cipher.doFinal(sealed, at, length));
            }
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("Not as documented: a sealed message does not open", e);
        }
        return unpad(padded.toByteArray());
    }

    private static byte[] unpad(byte[] padded) {
        int length = padded.length - 1;
        while (padded[length] == 0) {
            length--;
        }
        int least = Math.max(64, length + 1);
        int e = log2(least);
        int step = 1 << (e - log2(e) - 1);
        require(padded[length] == (byte) 0x80 && padded.length == (least + step - 1) / step * step, "the padding");
        return Arrays.copyOf(padded, length);
    }

    private static int log2(int value) {
        return 31 - Integer.numberOfLeadingZeros(value);
    }
}
