package angel.formats;

import static angel.formats.Fields.require;
import static java.nio.charset.StandardCharsets.US_ASCII;

import java.math.BigInteger;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import org.bouncycastle.crypto.InvalidCipherTextException;
import org.bouncycastle.crypto.hpke.HPKE;
import org.bouncycastle.crypto.params.Ed25519PrivateKeyParameters;
import org.bouncycastle.util.BigIntegers;

/** What the phrase yields: "Phrase", "Generation" and "Envelope" in docs/keys.md. */
final class Owner {
    private final byte[] entropy;
    private final byte[] id;

    Owner(String phrase, List<String> bip39) {
        var bits = BigInteger.ZERO;
        for (var word : phrase.strip().split("\\s+", -1)) {
            require(bip39.contains(word), "an English BIP-39 word");
            bits = bits.shiftLeft(11).or(BigInteger.valueOf(bip39.indexOf(word)));
        }
        var bytes = BigIntegers.asUnsignedByteArray(33, bits);
        entropy = Arrays.copyOf(bytes, 32);
        require(Ciphers.hash(entropy)[0] == bytes[32], "the phrase's checksum");
        id = new Ed25519PrivateKeyParameters(Ciphers.kdf(entropy, "angel/1/owner-key"))
                .generatePublicKey()
                .getEncoded();
    }

    String id() {
        return HexFormat.of().formatHex(id);
    }

    byte[] signingKey(Fields in) {
        return Arrays.copyOfRange(generation(in), 41, 73);
    }

    byte[] deviceKey(Fields in) {
        return Arrays.copyOfRange(generation(in), 73, 105);
    }

    private byte[] generation(Fields in) {
        var generation = in.fixed(169);
        require(generation[0] == 1 && Arrays.equals(generation, 1, 33, id, 0, 32), "a generation of this owner");
        Ciphers.verify(id, "angel/1/generation", generation);
        return generation;
    }

    byte[] epochKey(byte[] envelope, String root) {
        var in = new Fields(envelope);
        in.version();
        Ciphers.verify(signingKey(in), "angel/1/envelope", Arrays.copyOf(envelope, 315));
        require(in.hex(32).equals(root), "the envelope names its head's root");
        in.fixed(8 + 8); // The revision and the era's number.
        require(in.u8() == 1, "a threshold of 1, which is all that this reader knows");
        var hash = in.fixed(32);
        in.fixed(64);
        require(in.bool(), "a slot file's envelope has the key");
        var encapsulated = in.fixed(32);
        var sealed = in.fixed(48);
        in.end();
        require(Arrays.equals(hash, Ciphers.hash(encapsulated, sealed)), "the hash of the envelope's key");
        var hpke = new HPKE(HPKE.mode_base, HPKE.kem_X25519_SHA256, HPKE.kdf_HKDF_SHA256, HPKE.aead_AES_GCM256);
        var recovery = hpke.deriveKeyPair(Ciphers.kdf(entropy, "angel/1/recovery-key"));
        try {
            return hpke.setupBaseR(encapsulated, recovery, "angel/1/escrow".getBytes(US_ASCII))
                    .open(Arrays.copyOf(envelope, 219), sealed);
        } catch (InvalidCipherTextException e) {
            throw new IllegalStateException("Not as documented: the envelope does not open", e);
        }
    }
}
