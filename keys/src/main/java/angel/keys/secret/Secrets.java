package angel.keys.secret;

import angel.base.Encoder;
import java.security.GeneralSecurityException;
import java.util.random.RandomGenerator;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;

/** The two ways in which a secret comes about: it is drawn, or derived from another. */
final class Secrets {
    static final int BYTES = 32;

    private static final String HMAC = "HmacSHA256";
    // The JDK's, since that uses the processor's SHA instructions.
    private static final ThreadLocal<Mac> MACS = ThreadLocal.withInitial(Secrets::newMac);

    private Secrets() {}

    static byte[] random(RandomGenerator random) {
        byte[] secret = new byte[BYTES];
        random.nextBytes(secret);
        return secret;
    }

    static byte[] derive(byte[] secret, String label) {
        return derive(secret, label, new Encoder());
    }

    /** HKDF's expand step for one block. Every secret here is uniformly random already, so there is nothing to extract. */
    static byte[] derive(byte[] secret, String label, Encoder context) {
        return mac(
                secret, new Encoder().text(label).raw(context.toBytes()).u8(1).toBytes());
    }

    static byte[] mac(byte[] secret, byte[] message) {
        Mac mac = MACS.get();
        try {
            mac.init(new SecretKeySpec(secret, HMAC));
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("HMAC takes any key.", e);
        }
        return mac.doFinal(message);
    }

    private static Mac newMac() {
        try {
            return Mac.getInstance(HMAC);
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("Every Java runtime has HMAC-SHA-256.", e);
        }
    }
}
