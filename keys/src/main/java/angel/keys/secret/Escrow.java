package angel.keys.secret;

import static java.nio.charset.StandardCharsets.US_ASCII;

import angel.base.Decoder;
import angel.base.Encoder;
import angel.base.Malformed;
import angel.keys.Era;
import java.util.random.RandomGenerator;
import org.bouncycastle.crypto.AsymmetricCipherKeyPair;
import org.bouncycastle.crypto.InvalidCipherTextException;
import org.bouncycastle.crypto.hpke.HPKE;
import org.bouncycastle.crypto.hpke.HPKEContext;
import org.bouncycastle.crypto.hpke.HPKEContextWithEncapsulation;
import org.bouncycastle.crypto.params.AsymmetricKeyParameter;

/** Seals an epoch key to the recovery key with HPKE (RFC 9180), and opens it again. An era's key is the pre-shared key. */
final class Escrow {
    static final int PUBLIC_KEY_BYTES = 32;

    private static final byte[] INFO = "angel/1/escrow".getBytes(US_ASCII);

    private Escrow() {}

    static byte[] publicKey(byte[] recoverySeed) {
        HPKE hpke = suite(Era.FIRST);
        return hpke.serializePublicKey(hpke.deriveKeyPair(recoverySeed).getPublic());
    }

    static byte[] seal(byte[] publicKey, EraKey era, byte[] binding, SealingKey epochKey, RandomGenerator random) {
        HPKE hpke = suite(era.era());
        AsymmetricKeyParameter recipient = hpke.deserializePublicKey(publicKey);
        // For a pre-shared key the library draws the ephemeral key itself.
        HPKEContextWithEncapsulation sender = era.era().needsShares()
                ? hpke.SetupPSKS(recipient, INFO, era.secret(), nameOf(era))
                : hpke.setupBaseS(recipient, INFO, hpke.deriveKeyPair(Secrets.random(random)));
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

    static SealingKey open(byte[] recoverySeed, EraKey era, byte[] binding, byte[] sealedKey) {
        HPKE hpke = suite(era.era());
        Decoder in = new Decoder(sealedKey);
        try {
            byte[] encapsulated = in.raw(PUBLIC_KEY_BYTES);
            AsymmetricCipherKeyPair recipient = hpke.deriveKeyPair(recoverySeed);
            HPKEContext receiver = era.era().needsShares()
                    ? hpke.setupPSKR(encapsulated, recipient, INFO, era.secret(), nameOf(era))
                    : hpke.setupBaseR(encapsulated, recipient, INFO);
            return new SealingKey(receiver.open(binding, in.raw(in.remaining())));
        } catch (InvalidCipherTextException | IllegalStateException e) {
            // The second is how Bouncy Castle refuses an encapsulated key of small order.
            throw new Malformed("The recovery phrase does not open this envelope: try another friend's copy.", e);
        }
    }

    private static byte[] nameOf(EraKey era) {
        return era.era().write(new Encoder()).toBytes();
    }

    // An instance keeps state between calls, so threads cannot share one.
    private static HPKE suite(Era era) {
        return new HPKE(
                era.needsShares() ? HPKE.mode_psk : HPKE.mode_base,
                HPKE.kem_X25519_SHA256,
                HPKE.kdf_HKDF_SHA256,
                HPKE.aead_AES_GCM256);
    }
}
