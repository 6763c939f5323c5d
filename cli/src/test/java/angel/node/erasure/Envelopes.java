package angel.node.erasure;

import static angel.node.erasure.Bytes.ascii;
import static angel.node.erasure.Bytes.join;
import static angel.node.erasure.Bytes.slice;
import static angel.node.erasure.Primitives.KEY_BYTES;
import static java.nio.charset.StandardCharsets.ISO_8859_1;

import angel.base.Encoder;
import angel.keys.OwnerId;
import angel.keys.Sha256;
import angel.keys.secret.Phrase;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.bouncycastle.math.ec.rfc7748.X25519;

/** Finds one owner's envelopes and shares in any bytes, and opens what the phrase and they allow. */
final class Envelopes {
    private static final int ENVELOPE_BYTES = 396;
    private static final int SHARE_BYTES = 308;
    private static final int BINDING_BYTES = 219;
    private static final byte[] NONE = {};
    private static final byte[] KEM = join(ascii("HPKE-v1KEM"), new byte[] {0, 0x20});
    private static final byte[] SUITE = join(ascii("HPKE-v1HPKE"), new byte[] {0, 0x20, 0, 1, 0, 2});

    private final Primitives primitives;
    /** Both begin with two versions and the owner's id. */
    private final String beginning;

    private final byte[] privateKey;
    private final Set<ByteBuffer> envelopes = new HashSet<>();
    private final Set<ByteBuffer> shares = new HashSet<>();

    Envelopes(Primitives primitives, Phrase phrase) throws GeneralSecurityException {
        this.primitives = primitives;
        beginning = "\1\1" + new String(phrase.owner().bytes(), ISO_8859_1);
        Encoder recoveryKey = new Encoder();
        phrase.recoveryKey().write(recoveryKey);
        byte[] seed = slice(recoveryKey.toBytes(), OwnerId.BYTES, KEY_BYTES);
        privateKey = expand(KEM, extract(KEM, NONE, "dkp_prk", seed), "sk", NONE, KEY_BYTES);
    }

    void search(byte[] bytes) {
        String text = new String(bytes, ISO_8859_1);
        for (int at = text.indexOf(beginning); at >= 0; at = text.indexOf(beginning, at + 1)) {
            // An envelope has the hash of its sealed key.
            if (at + ENVELOPE_BYTES <= bytes.length
                    && Arrays.equals(slice(bytes, at + BINDING_BYTES, Sha256.BYTES), Sha256.of(bytes, at + 316, 80))) {
                envelopes.add(ByteBuffer.wrap(slice(bytes, at, ENVELOPE_BYTES)));
            } else if (at + SHARE_BYTES <= bytes.length) {
                // Its x and its values.
                shares.add(ByteBuffer.wrap(slice(bytes, at + 211, 1 + KEY_BYTES)));
            }
        }
    }

    int count() {
        return envelopes.size() + shares.size();
    }

    /** The epoch keys that come out, with no era's key, with any of {@code eraKeys}, or with any two shares joined. */
    List<byte[]> open(Collection<byte[]> eraKeys) throws GeneralSecurityException {
        List<byte[]> candidates = new ArrayList<>();
        for (ByteBuffer one : shares) {
            shares.stream()
                    .filter(other -> one.get(0) < other.get(0))
                    .forEach(other -> candidates.add(interpolate(Bytes.of(one), Bytes.of(other))));
        }
        candidates.addAll(eraKeys);
        List<byte[]> epochKeys = new ArrayList<>();
        for (ByteBuffer envelope : envelopes) {
            open(Bytes.of(envelope), candidates).ifPresent(epochKeys::add);
        }
        return epochKeys;
    }

    /** By RFC 9180, so that the key agreement is done once for all candidates. */
    private Optional<byte[]> open(byte[] envelope, List<byte[]> eraKeys) throws GeneralSecurityException {
        byte[] encapsulated = slice(envelope, 316, KEY_BYTES);
        byte[] publicKey = new byte[KEY_BYTES];
        byte[] agreed = new byte[KEY_BYTES];
        X25519.scalarMultBase(privateKey, 0, publicKey, 0);
        X25519.scalarMult(privateKey, 0, encapsulated, 0, agreed, 0);
        byte[] shared = expand(
                KEM, extract(KEM, NONE, "eae_prk", agreed), "shared_secret", join(encapsulated, publicKey), KEY_BYTES);
        byte[] base = context(0, NONE);
        byte[] withEra = context(1, slice(envelope, 210, 9));
        Optional<byte[]> opened = open(envelope, shared, base, NONE);
        for (int at = 0; opened.isEmpty() && at < eraKeys.size(); at++) {
            opened = open(envelope, shared, withEra, eraKeys.get(at));
        }
        return opened;
    }

    private Optional<byte[]> open(byte[] envelope, byte[] shared, byte[] context, byte[] eraKey)
            throws GeneralSecurityException {
        byte[] secret = extract(SUITE, shared, "secret", eraKey);
        return primitives.decrypt(
                expand(SUITE, secret, "key", context, KEY_BYTES),
                expand(SUITE, secret, "base_nonce", context, 12),
                slice(envelope, 0, BINDING_BYTES),
                slice(envelope, 348, 48));
    }

    private byte[] context(int mode, byte[] era) throws GeneralSecurityException {
        return join(
                new byte[] {(byte) mode},
                extract(SUITE, NONE, "psk_id_hash", era),
                extract(SUITE, NONE, "info_hash", ascii("angel/1/escrow")));
    }

    private byte[] extract(byte[] suite, byte[] salt, String label, byte[] input) throws GeneralSecurityException {
        return primitives.hmac(Arrays.copyOf(salt, KEY_BYTES), suite, ascii(label), input);
    }

    private byte[] expand(byte[] suite, byte[] key, String label, byte[] info, int length)
            throws GeneralSecurityException {
        return Arrays.copyOf(
                primitives.hmac(key, new byte[] {0, (byte) length}, suite, ascii(label), info, new byte[] {1}), length);
    }

    /** The lines through two points, at zero. */
    private static byte[] interpolate(byte[] one, byte[] other) {
        int difference = (one[0] ^ other[0]) & 0xff;
        int inverse = IntStream.range(1, 256)
                .filter(each -> times(each, difference) == 1)
                .findFirst()
                .orElseThrow();
        byte[] key = new byte[KEY_BYTES];
        for (int at = 0; at < KEY_BYTES; at++) {
            key[at] = (byte) times(inverse, times(one[at + 1], other[0]) ^ times(other[at + 1], one[0]));
        }
        return key;
    }

    /** In the field of AES. */
    private static int times(int one, int other) {
        int product = 0;
        for (int bit = 7; bit >= 0; bit--) {
            product = (product << 1) ^ (product >= 0x80 ? 0x11b : 0) ^ (((other >> bit) & 1) * (one & 0xff));
        }
        return product;
    }
}
