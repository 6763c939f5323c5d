package angel.keys.secret;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import angel.base.Decoder;
import angel.base.Encoder;
import angel.base.Malformed;
import angel.keys.Envelope;
import angel.keys.Era;
import angel.keys.ObjectId;
import angel.keys.OwnerId;
import angel.keys.Share;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class EraKeyTest {
    private final Random random = new Random(1);
    private final Phrase phrase = Phrase.random(random);
    private final NodeKeys keys = NodeKeys.certify(phrase, 1, random);
    private final List<OwnerId> hosts =
            Stream.generate(() -> Phrase.random(random).owner()).limit(5).toList();

    @ParameterizedTest
    @ValueSource(ints = {2, 3, 5})
    void everySetOfEnoughSharesOpensTheEnvelopeAndNoSmallerOne(int threshold) {
        EraKey key = EraKey.random(new Era(4, threshold), random);
        SealingKey epochKey = SealingKey.random(random);
        Envelope envelope = keys.escrow(epochKey, key, new ObjectId(new byte[32]), 1, random);
        List<Share> shares = keys.deal(key, hosts, random);

        for (int set = 0; set < 1 << hosts.size(); set++) {
            List<Share> some = BitSet.valueOf(new long[] {set}).stream()
                    .mapToObj(shares::get)
                    .toList();
            assertThat(EraKey.join(keys.owner(), key.era(), some)
                            .map(joined -> phrase.recoveryKey().open(envelope, joined)))
                    .isEqualTo(Optional.of(epochKey).filter(opened -> some.size() >= threshold));
        }
        for (Share share : shares) {
            EraKey guess = EraKey.read(new Decoder(
                    key.era().write(new Encoder()).raw(share.value()).toBytes()));
            assertThatThrownBy(() -> phrase.recoveryKey().open(envelope, guess)).isInstanceOf(Malformed.class);
        }
        assertThatThrownBy(() -> phrase.recoveryKey().open(envelope, EraKey.FIRST))
                .isInstanceOf(Malformed.class);
    }

    @Test
    void aShareCountsOnceAndOnlyForItsOwnerAndEra() {
        EraKey key = EraKey.random(new Era(4, 2), random);
        Share first = keys.deal(key, hosts, random).get(0);
        Share ofAnotherEra =
                keys.deal(EraKey.random(new Era(5, 2), random), hosts, random).get(1);
        Share ofAnotherOwner = NodeKeys.certify(Phrase.random(random), 1, random)
                .deal(key, hosts, random)
                .get(2);

        assertThat(EraKey.join(keys.owner(), key.era(), List.of(first, first, ofAnotherEra, ofAnotherOwner)))
                .isEmpty();
    }

    @Test
    void theMostSharesFitTogether() {
        EraKey key = EraKey.random(new Era(4, Era.MAX_HOLDERS), random);
        List<Share> shares = keys.deal(key, Collections.nCopies(Era.MAX_HOLDERS, hosts.get(0)), random);

        assertThat(EraKey.join(keys.owner(), key.era(), shares).orElseThrow().secret())
                .isEqualTo(key.secret());
    }
}
