package angel.keys;

import angel.base.Malformed;
import java.security.PrivateKey;
import java.security.cert.X509Certificate;
import org.jspecify.annotations.Nullable;

/** What a node proves itself with in TLS 1.3. It can neither sign a header nor open anything. */
public final class DeviceKey {
    private final Generation generation;
    private final SigningKey key;
    private @Nullable X509Certificate certificate;

    /** The key must be the one that the generation names as its device key. */
    public DeviceKey(Generation generation, SigningKey key) {
        this.generation = generation;
        this.key = key;
    }

    /** For a disk or a bucket, which goes by an id and signs letters like any host, but owns nothing. */
    public static DeviceKey standalone(byte[] seed) {
        SigningKey key = new SigningKey(seed);
        return new DeviceKey(Generation.certify(key, 0, key, key), key);
    }

    /**
     * The generation that vouches for a peer's certificate. It says who the peer is once the handshake has shown that
     * the peer holds the certificate's key.
     *
     * @throws Malformed unless the certificate carries a valid generation that names the certificate's own key
     */
    public static Generation generationOf(X509Certificate certificate) {
        return DeviceCertificate.generationOf(certificate);
    }

    public Generation generation() {
        return generation;
    }

    /** Signs a message that other nodes may carry. {@link Generation#verifyLetter} checks it. */
    public byte[] signLetter(byte[] message) {
        return key.sign(Generation.LETTER_LABEL, message);
    }

    /** {@link Generation#verifyFragment} checks it. */
    public byte[] signFragment(byte[] message) {
        return key.sign(Generation.FRAGMENT_LABEL, message);
    }

    public PrivateKey privateKey() {
        return key.forJca();
    }

    /** Self-signed, and built on first use: it loads many classes that most commands never need. */
    public synchronized X509Certificate certificate() {
        if (certificate == null) {
            certificate = DeviceCertificate.issue(generation, key);
        }
        return certificate;
    }

    @Override
    public String toString() {
        return "the device key of " + generation;
    }
}
