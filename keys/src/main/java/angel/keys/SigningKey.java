package angel.keys;

import angel.base.Decoder;
import angel.base.Encoder;
import java.security.PrivateKey;
import org.bouncycastle.crypto.params.Ed25519PrivateKeyParameters;
import org.bouncycastle.math.ec.rfc8032.Ed25519;
import org.jspecify.annotations.Nullable;

/**
 * An Ed25519 private key. It is public only so that {@code angel.keys.secret} can issue what this package verifies;
 * no method of this module hands one out.
 */
public final class SigningKey {
    // It caches its public point, which would otherwise double the cost of each signature.
    private final Ed25519PrivateKeyParameters key;
    private volatile @Nullable PrivateKey forJca;

    public SigningKey(byte[] seed) {
        key = new Ed25519PrivateKeyParameters(seed);
    }

    public static SigningKey read(Decoder in) {
        return new SigningKey(in.raw(Ed25519.SECRET_KEY_SIZE));
    }

    public void write(Encoder out) {
        out.raw(seed());
    }

    public byte[] publicKey() {
        return key.generatePublicKey().getEncoded();
    }

    public byte[] sign(Purpose purpose, byte[] message) {
        return sign(purpose.label(), message);
    }

    byte[] sign(String label, byte[] message) {
        return signUnlabelled(VerifyingKey.labelled(label, message));
    }

    /** For X.509, which fixes the bytes to sign. */
    byte[] signUnlabelled(byte[] message) {
        return NativeSignatures.ifWorthwhile()
                .map(fast -> fast.sign(forJca(), message))
                .orElseGet(() -> signInJava(message));
    }

    PrivateKey forJca() {
        PrivateKey known = forJca;
        if (known == null) {
            known = NativeSignatures.privateKey(seed());
            forJca = known;
        }
        return known;
    }

    byte[] signInJava(byte[] message) {
        byte[] signature = new byte[Ed25519.SIGNATURE_SIZE];
        key.sign(Ed25519.Algorithm.Ed25519, null, message, 0, message.length, signature, 0);
        return signature;
    }

    private byte[] seed() {
        return key.getEncoded();
    }

    @Override
    public String toString() {
        return "SigningKey[secret]";
    }
}
