package angel.keys.secret;

import static java.nio.charset.StandardCharsets.US_ASCII;

import angel.base.Decoder;
import angel.base.Encoder;
import angel.base.Malformed;
import java.util.random.RandomGenerator;
import org.bouncycastle.crypto.InvalidCipherTextException;
import org.bouncycastle.crypto.hpke.HPKE;
import org.bouncycastle.crypto.hpke.HPKEContext;
import org.bouncycastle.crypto.hpke.HPKEContextWithEncapsulation;

/** Seals an epoch key to the recovery key with HPKE (RFC 9180), and opens it again. */
final class Escrow {
    static final int PUBLIC_KEY_BYTES = 32;

    private static final byte[] INFO = "angel/1/escrow".getBytes(US_ASCII);

    private Escrow() {}

    static byte[] publicKey(byte[] recoverySeed) {
        HPKE hpke = suite();
        return hpke.serializePublicKey(hpke.deriveKeyPair(recoverySeed).getPublic());
    }

    static byte[] seal(byte[] publicKey, byte[] binding, SealingKey epochKey, RandomGenerator random) {
        HPKE hpke = suite();
        HPKEContextWithEncapsulation sender =
                hpke.setupBaseS(hpke.deserializePublicKey(publicKey), INFO, hpke.deriveKeyPair(Secrets.random(random)));
        Encoder plain = new Encoder();
        epochKey.write(plain);
        try {
            return new Encoder()
                    .raw(sender.getEncapsulation())
                    .raw(sender.seal(binding, plain.toBytes()))
                    .toBytes();
        } catch (InvalidCipherTextException e) {
            throw new IllegalStateException("HPKE refused to seal.", e);
        }
    }

    static SealingKey open(byte[] recoverySeed, byte[] binding, byte[] sealedKey) {
        HPKE hpke = suite();
        Decoder in = new Decoder(sealedKey);
        try {
            HPKEContext receiver = hpke.setupBaseR(in.raw(PUBLIC_KEY_BYTES), hpke.deriveKeyPair(recoverySeed), INFO);
            return new SealingKey(receiver.open(binding, in.raw(in.remaining())));
        } catch (InvalidCipherTextException | IllegalStateException e) {
            // The second is how Bouncy Castle refuses an encapsulated key of small order.
            throw new Malformed("The recovery phrase does not open this envelope: try another friend's copy.", e);
        }
    }

    // An instance keeps state between calls, so threads cannot share one.
    private static HPKE suite() {
        return new HPKE(HPKE.mode_base, HPKE.kem_X25519_SHA256, HPKE.kdf_HKDF_SHA256, HPKE.aead_AES_GCM256);
    }
}
