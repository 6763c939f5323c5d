package angel.keys;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import angel.base.Encoder;
import angel.base.Malformed;
import angel.keys.secret.EraKey;
import angel.keys.secret.NodeKeys;
import angel.keys.secret.Phrase;
import angel.keys.secret.SealingKey;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class EnvelopeTest {
    private final Random random = new Random(1);
    private final Phrase phrase = Phrase.random(random);
    private final NodeKeys keys = NodeKeys.certify(phrase, 1, random);
    private final SealingKey epochKey = SealingKey.random(random);
    private final ObjectId root = new ObjectId(Sha256.of(new byte[0]));
    private final Envelope envelope = keys.escrow(epochKey, EraKey.FIRST, root, 9, random);

    @Test
    void theWordsAndTheBytesGiveBackTheEpochKey() {
        Envelope parsed = Envelope.parse(envelope.toBytes());

        assertThat(Phrase.parse(String.join(" ", phrase.words())).recoveryKey().open(parsed, EraKey.FIRST))
                .isEqualTo(epochKey);
        assertThat(parsed).isEqualTo(envelope).hasSameHashCodeAs(envelope);
        assertThat(parsed.generation()).isEqualTo(keys.generation());
        assertThat(parsed.root()).isEqualTo(root);
        assertThat(parsed.revision()).isEqualTo(9);
        assertThat(parsed.toBytes()).hasSizeLessThan(400);
    }

    @Test
    void anotherPhraseIsToldThatItIsTheWrongOne() {
        assertThatThrownBy(() -> Phrase.random(random).recoveryKey().open(envelope, EraKey.FIRST))
                .isInstanceOf(Malformed.class)
                .hasMessageContaining("another recovery phrase");
    }

    @Test
    void everyChangeIsRefused() {
        Damage.assertEveryChangeIsRefused(envelope.toBytes(), Envelope::parse);
    }

    @Test
    void sealedKeySignedIntoAnotherEnvelopeDoesNotOpen() {
        Envelope moved = signed(10, envelope.sealedKey());

        assertThat(phrase.recoveryKey().open(signed(9, envelope.sealedKey()), EraKey.FIRST))
                .isEqualTo(epochKey);
        assertThatThrownBy(() -> phrase.recoveryKey().open(moved, EraKey.FIRST)).isInstanceOf(Malformed.class);
    }

    @Test
    void sealedKeyOfZerosDoesNotOpen() {
        Envelope zeros = signed(9, new byte[80]);

        assertThatThrownBy(() -> phrase.recoveryKey().open(zeros, EraKey.FIRST)).isInstanceOf(Malformed.class);
    }

    @Test
    void allItsRandomnessComesFromTheGenerator() {
        assertThat(keys.escrow(epochKey, EraKey.FIRST, root, 9, new Random(2)))
                .isEqualTo(keys.escrow(epochKey, EraKey.FIRST, root, 9, new Random(2)))
                .isNotEqualTo(keys.escrow(epochKey, EraKey.FIRST, root, 9, new Random(3)));
    }

    @Test
    void withoutItsKeyItIsStillVerifiedButOpensNothing() {
        Envelope bare = Envelope.parse(envelope.withoutKey().toBytes());

        assertThat(bare).isEqualTo(envelope);
        assertThat(bare.toBytes()).hasSize(envelope.toBytes().length - envelope.sealedKey().length);
        assertThatThrownBy(() -> phrase.recoveryKey().open(bare, EraKey.FIRST)).isInstanceOf(Malformed.class);
    }

    @Test
    void everyChangeToAShareIsRefused() {
        Share share = keys.deal(EraKey.random(new Era(1, 2), random), List.of(keys.owner(), keys.owner()), random)
                .get(0);

        assertThat(share.toBytes()).hasSize(308);
        Damage.assertEveryChangeIsRefused(share.toBytes(), Share::parse);
    }

    private Envelope signed(long revision, byte[] sealedKey) {
        Encoder out = new Encoder()
                .raw(Envelope.binding(keys.generation(), root, revision, Era.FIRST))
                .raw(Sha256.of(sealedKey));
        return Envelope.parse(out.raw(keys.sign(Purpose.ENVELOPE, out.toBytes()))
                .bool(true)
                .raw(sealedKey)
                .toBytes());
    }
}
