package angel.keys;

import angel.base.Encoder;
import angel.base.Malformed;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.PrivateKey;
import java.security.Provider;
import java.security.PublicKey;
import java.security.Signature;
import java.security.spec.EdECPrivateKeySpec;
import java.security.spec.NamedParameterSpec;
import java.security.spec.X509EncodedKeySpec;
import java.util.HexFormat;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;

/** Ed25519 by the native provider, which signs three times and verifies twice as fast as Bouncy Castle. */
final class NativeSignatures {
    private static final String ED25519 = "Ed25519";
    private static final int WORTH_LOADING = 500;
    /** What X.509 puts before the key's own bytes (RFC 8410). */
    private static final byte[] PUBLIC_KEY_PREFIX = HexFormat.of().parseHex("302a300506032b6570032100");

    private static final AtomicLong ASKED = new AtomicLong();
    private static final ThreadLocal<Optional<NativeSignatures>> OF_THREAD =
            ThreadLocal.withInitial(NativeSignatures::create);

    // Two, since each keeps its last key ready.
    private final Signature signer;
    private final Signature verifier;

    private NativeSignatures(Provider provider) throws GeneralSecurityException {
        signer = Signature.getInstance(ED25519, provider);
        verifier = Signature.getInstance(ED25519, provider);
    }

    /** This thread's, once the process has shown that it has many signatures to make or check. */
    static Optional<NativeSignatures> ifWorthwhile() {
        return ASKED.incrementAndGet() > WORTH_LOADING ? OF_THREAD.get() : Optional.empty();
    }

    static Optional<NativeSignatures> create() {
        return NativeCrypto.provider().flatMap(provider -> {
            try {
                return Optional.of(new NativeSignatures(provider));
            } catch (GeneralSecurityException e) {
                return Optional.empty();
            }
        });
    }

    static PrivateKey privateKey(byte[] seed) {
        try {
            return KeyFactory.getInstance(ED25519)
                    .generatePrivate(new EdECPrivateKeySpec(NamedParameterSpec.ED25519, seed));
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("This Java runtime lacks Ed25519.", e);
        }
    }

    static PublicKey publicKey(byte[] bytes) {
        try {
            return KeyFactory.getInstance(ED25519)
                    .generatePublic(new X509EncodedKeySpec(
                            new Encoder().raw(PUBLIC_KEY_PREFIX).raw(bytes).toBytes()));
        } catch (GeneralSecurityException e) {
            throw new Malformed("A public key is not a usable Ed25519 key.", e);
        }
    }

    byte[] sign(PrivateKey key, byte[] message) {
        try {
            signer.initSign(key);
            signer.update(message);
            return signer.sign();
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("Ed25519 refused to sign.", e);
        }
    }

    boolean verify(PublicKey key, byte[] message, byte[] signature) {
        try {
            verifier.initVerify(key);
            verifier.update(message);
            return verifier.verify(signature);
        } catch (GeneralSecurityException e) {
            return false;
        }
    }
}
