package angel.keys.secret;

import angel.base.Encoder;
import java.util.random.RandomGenerator;
import org.bouncycastle.crypto.digests.SHA256Digest;
import org.bouncycastle.crypto.generators.HKDFBytesGenerator;
import org.bouncycastle.crypto.params.HKDFParameters;

/** The two ways in which a secret comes about: it is drawn, or derived from another. */
final class Secrets {
    static final int BYTES = 32;

    private Secrets() {}

    static byte[] random(RandomGenerator random) {
        byte[] secret = new byte[BYTES];
        random.nextBytes(secret);
        return secret;
    }

    static byte[] derive(byte[] secret, String label) {
        return derive(secret, label, new Encoder());
    }

    /** HKDF's expand step. Every secret here is uniformly random already, so there is nothing to extract. */
    static byte[] derive(byte[] secret, String label, Encoder context) {
        byte[] info = new Encoder().text(label).raw(context.toBytes()).toBytes();
        HKDFBytesGenerator hkdf = new HKDFBytesGenerator(new SHA256Digest());
        hkdf.init(HKDFParameters.skipExtractParameters(secret, info));
        byte[] derived = new byte[BYTES];
        hkdf.generateBytes(derived, 0, BYTES);
        return derived;
    }
}
