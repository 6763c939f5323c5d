package angel.keys.secret;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import angel.base.Decoder;
import angel.base.Encoder;
import angel.base.LocalDisk;
import angel.keys.Era;
import angel.keys.ObjectId;
import angel.keys.Purpose;
import angel.keys.ResourceId;
import angel.keys.Sha256;
import angel.keys.SigningKey;
import angel.keys.SlotFile;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.PublicKey;
import java.security.Signature;
import java.security.spec.NamedParameterSpec;
import java.security.spec.X509EncodedKeySpec;
import java.security.spec.XECPrivateKeySpec;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Random;
import javax.crypto.Cipher;
import javax.crypto.KeyAgreement;
import javax.crypto.Mac;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.SecretKeySpec;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Reads each format as {@code docs/keys.md} gives it, with the JDK's cryptography alone. A change that fails here
 * makes existing backups unreadable.
 */
class FormatTest {
    private static final byte[] NONE = {};
    private static final byte[] ENTROPY = new byte[32];
    private static final byte[] SECRET = Sha256.of(NONE);

    private final Random random = new Random(1);
    private final NodeKeys keys = NodeKeys.certify(new Phrase(ENTROPY), 258, random);

    @Test
    void ownerKeyDerivesFromThePhrase() throws GeneralSecurityException {
        assertThat(keys.owner().bytes()).isEqualTo(new SigningKey(kdf(ENTROPY, "angel/1/owner-key", NONE)).publicKey());
    }

    @Test
    void generationNamesTheKeyThatSignsHeaders() throws GeneralSecurityException {
        byte[] generation = slice(keys.toBytes(), 1, 169);

        assertThat(generation).startsWith(join(new byte[] {1}, keys.owner().bytes(), i64(258)));
        assertSigned(keys.owner().bytes(), "angel/1/generation", slice(generation, 0, 105), slice(generation, 105, 64));
        assertSigned(slice(generation, 41, 32), "angel/1/header", SECRET, keys.sign(Purpose.HEADER, SECRET));
        assertThat(keys.deviceKey().certificate().getPublicKey().getEncoded()).endsWith(slice(generation, 73, 32));
    }

    @Test
    void nodeKeysLieInTheDocumentedOrder() throws GeneralSecurityException {
        byte[] stored = keys.toBytes();

        assertThat(stored).hasSize(330).startsWith(1);
        assertThat(new SigningKey(slice(stored, 170, 32)).publicKey()).isEqualTo(slice(stored, 42, 32));
        assertThat(new SigningKey(slice(stored, 202, 32)).publicKey()).isEqualTo(slice(stored, 74, 32));
        assertThat(stored).endsWith(join(kdf(ENTROPY, "angel/1/token-secret", NONE), Sha256.of(stored, 0, 298)));
    }

    @Test
    void tokenIsAnHmacOfTheResourceId() throws GeneralSecurityException {
        ResourceId id = ResourceId.random(random);
        byte[] token = hmac(kdf(ENTROPY, "angel/1/token-secret", NONE), text("angel/1/token"), id.bytes());

        assertThat(keys.tokenHash(id).bytes()).isEqualTo(Sha256.of(token));
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2})
    void envelopeOpensByRfc9180(int threshold) throws GeneralSecurityException {
        EraKey era = EraKey.random(new Era(7, threshold), random);
        boolean hasPsk = era.era().needsShares();
        ObjectId root = new ObjectId(Sha256.of(SECRET));
        byte[] envelope =
                keys.escrow(new SealingKey(SECRET), era, root, 5, random).toBytes();
        byte[] name = join(i64(era.era().number()), new byte[] {(byte) threshold});
        byte[] binding = join(new byte[] {1}, slice(keys.toBytes(), 1, 169), root.bytes(), i64(5), name);
        assertThat(envelope).hasSize(396).startsWith(join(binding, Sha256.of(slice(envelope, 316, 80))));
        assertSigned(slice(envelope, 42, 32), "angel/1/envelope", slice(envelope, 0, 251), slice(envelope, 251, 64));

        byte[] kem = join(ascii("HPKE-v1KEM"), hex("0020"));
        byte[] seed = extract(kem, NONE, "dkp_prk", kdf(ENTROPY, "angel/1/recovery-key", NONE));
        byte[] enc = slice(envelope, 316, 32);
        KeyAgreement agreement = KeyAgreement.getInstance("X25519");
        agreement.init(KeyFactory.getInstance("X25519")
                .generatePrivate(new XECPrivateKeySpec(NamedParameterSpec.X25519, expand(kem, seed, "sk", NONE, 32))));
        agreement.doPhase(publicKey("X25519", "6e", enc), true);
        byte[] agreed = extract(kem, NONE, "eae_prk", agreement.generateSecret());
        byte[] shared = expand(kem, agreed, "shared_secret", join(enc, slice(keys.toBytes(), 234, 32)), 32);
        byte[] suite = join(ascii("HPKE-v1HPKE"), hex("002000010002"));
        byte[] context = join(
                new byte[] {(byte) (hasPsk ? 1 : 0)},
                extract(suite, NONE, "psk_id_hash", hasPsk ? name : NONE),
                extract(suite, NONE, "info_hash", ascii("angel/1/escrow")));
        byte[] secret = extract(suite, shared, "secret", hasPsk ? era.secret() : NONE);
        byte[] key = expand(suite, secret, "key", context, 32);
        byte[] nonce = expand(suite, secret, "base_nonce", context, 12);

        assertThat(decrypt(key, nonce, binding, slice(envelope, 348, 48))).isEqualTo(SECRET);
    }

    @Test
    void sealedMessageIsPaddedSegmentsWithCountedNonces() throws GeneralSecurityException {
        byte[] plain = new byte[20_000];
        random.nextBytes(plain);
        byte[] sealed = new SealingKey(SECRET).seal(NONE, plain, 0, plain.length);
        byte[] key = kdf(SECRET, "angel/1/seal", NONE);

        byte[] first = decrypt(key, new byte[12], NONE, slice(sealed, 0, 16400));
        byte[] last = decrypt(key, hex("000000000000000000000101"), NONE, slice(sealed, 16400, sealed.length - 16400));

        assertThat(join(first, last)).isEqualTo(join(plain, hex("80"), new byte[479]));
    }

    @Test
    void derivedKeyFollowsLabelAndNumber() throws GeneralSecurityException {
        assertThat(new SealingKey(SECRET).derive("next", 3))
                .isEqualTo(new SealingKey(kdf(SECRET, "angel/1/derive", join(text("next"), i64(3)))));
    }

    @Test
    void leafKeyIsSixStepsBelowTheTrueRoot() throws GeneralSecurityException {
        RootList list = RootList.read(new Decoder(join(hex("01010000"), SECRET)));
        byte[] value = SECRET;
        long[] offsets = {4, 19, 78, 312, 1250, 5000};
        for (int level = 1; level <= 6; level++) {
            value = kdf(value, "angel/1/tree", join(new byte[] {(byte) level}, i64(offsets[level - 1])));
        }
        Encoder leaf = new Encoder();
        list.cover(5000, 5001).write(leaf);

        assertThat(list.derive(5000)).isEqualTo(new SealingKey(value));
        assertThat(leaf.toBytes()).isEqualTo(join(hex("0101068827"), value));
    }

    @Test
    void slotFileIsTwoChecksummedPages(@TempDir Path folder) {
        Path file = folder.resolve("slots");
        SlotFile slots = new SlotFile(new LocalDisk(), file, 400);
        slots.replace(NONE);
        slots.replace(SECRET);
        byte[] slot = Arrays.copyOf(join(hex("01"), i64(1), hex("20"), SECRET), 4064);

        assertThat(file).hasBinaryContent(join(slot, Sha256.of(slot), slot, Sha256.of(slot)));
    }

    private static void assertSigned(byte[] key, String label, byte[] message, byte[] signature)
            throws GeneralSecurityException {
        Signature verifier = Signature.getInstance("Ed25519");
        verifier.initVerify(publicKey("Ed25519", "70", key));
        verifier.update(join(text(label), message));
        assertThat(verifier.verify(signature)).as(label).isTrue();
    }

    private static PublicKey publicKey(String algorithm, String lastArc, byte[] key) throws GeneralSecurityException {
        byte[] encoded = join(hex("302a300506032b65" + lastArc + "032100"), key);
        return KeyFactory.getInstance(algorithm).generatePublic(new X509EncodedKeySpec(encoded));
    }

    private static byte[] decrypt(byte[] key, byte[] nonce, byte[] associated, byte[] sealed)
            throws GeneralSecurityException {
        Cipher cipher = Cipher.getInstance("AES/GCM/NoPadding");
        cipher.init(Cipher.DECRYPT_MODE, new SecretKeySpec(key, "AES"), new GCMParameterSpec(128, nonce));
        cipher.updateAAD(associated);
        return cipher.doFinal(sealed);
    }

    private static byte[] extract(byte[] suite, byte[] salt, String label, byte[] input)
            throws GeneralSecurityException {
        return hmac(Arrays.copyOf(salt, 32), suite, ascii(label), input);
    }

    private static byte[] expand(byte[] suite, byte[] key, String label, byte[] info, int length)
            throws GeneralSecurityException {
        return slice(hmac(key, new byte[] {0, (byte) length}, suite, ascii(label), info, hex("01")), 0, length);
    }

    private static byte[] kdf(byte[] key, String label, byte[] context) throws GeneralSecurityException {
        return hmac(key, text(label), context, hex("01"));
    }

    private static byte[] hmac(byte[] key, byte[]... parts) throws GeneralSecurityException {
        Mac mac = Mac.getInstance("HmacSHA256");
        mac.init(new SecretKeySpec(key, "HmacSHA256"));
        return mac.doFinal(join(parts));
    }

    private static byte[] join(byte[]... parts) {
        Encoder out = new Encoder();
        for (byte[] part : parts) {
            out.raw(part);
        }
        return out.toBytes();
    }

    private static byte[] slice(byte[] bytes, int offset, int length) {
        return Arrays.copyOfRange(bytes, offset, offset + length);
    }

    private static byte[] text(String text) {
        return join(new byte[] {(byte) text.length()}, ascii(text));
    }

    private static byte[] ascii(String text) {
        return text.getBytes(US_ASCII);
    }

    private static byte[] hex(String hex) {
        return HexFormat.of().parseHex(hex);
    }

    private static byte[] i64(long value) {
        return ByteBuffer.allocate(8).putLong(value).array();
    }
}
