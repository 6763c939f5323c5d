package angel.keys;

import angel.base.Decoder;
import angel.base.Encoder;
import angel.base.Malformed;
import java.security.PublicKey;
import org.bouncycastle.crypto.params.Ed25519PublicKeyParameters;
import org.bouncycastle.math.ec.rfc8032.Ed25519;
import org.jspecify.annotations.Nullable;

/** An Ed25519 public key, with its curve point decoded once. */
final class VerifyingKey {
    private final Ed25519PublicKeyParameters key;
    private volatile @Nullable PublicKey forJca;

    private VerifyingKey(Ed25519PublicKeyParameters key) {
        this.key = key;
    }

    static VerifyingKey read(Decoder in) {
        try {
            return new VerifyingKey(new Ed25519PublicKeyParameters(in.raw(Ed25519.PUBLIC_KEY_SIZE)));
        } catch (IllegalArgumentException e) {
            throw new Malformed("A public key is not a usable Ed25519 key.", e);
        }
    }

    /** The bytes that a signature covers. */
    static byte[] labelled(String label, byte[] message) {
        return new Encoder().text(label).raw(message).toBytes();
    }

    void verify(String label, byte[] message, byte[] signature) {
        byte[] signed = labelled(label, message);
        if (signature.length != Ed25519.SIGNATURE_SIZE
                || !NativeSignatures.ifWorthwhile()
                        .map(fast -> fast.verify(forJca(), signed, signature))
                        .orElseGet(() ->
                                key.verify(Ed25519.Algorithm.Ed25519, null, signed, 0, signed.length, signature, 0))) {
            throw new Malformed("A signature does not match: the record is damaged or forged.");
        }
    }

    private PublicKey forJca() {
        PublicKey known = forJca;
        if (known == null) {
            known = NativeSignatures.publicKey(bytes());
            forJca = known;
        }
        return known;
    }

    byte[] bytes() {
        return key.getEncoded();
    }
}
