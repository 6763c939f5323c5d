package angel.keys.secret;

import static org.assertj.core.api.Assertions.assertThat;

import angel.base.Encoder;
import angel.keys.Damage;
import angel.keys.ObjectId;
import angel.keys.Purpose;
import angel.keys.ResourceId;
import java.util.HexFormat;
import java.util.Random;
import org.junit.jupiter.api.Test;

class NodeKeysTest {
    private final Random random = new Random(1);
    private final Phrase phrase = Phrase.random(random);
    private final NodeKeys keys = NodeKeys.certify(phrase, 1, random);
    private final ResourceId resource = ResourceId.random(random);

    @Test
    void storedKeysDoAllThatTheOriginalsDid() {
        NodeKeys stored = NodeKeys.parse(keys.toBytes());
        SealingKey epochKey = SealingKey.random(random);
        byte[] message = {1};

        assertThat(stored.owner()).isEqualTo(phrase.owner());
        assertThat(stored.sign(Purpose.HEADER, message)).isEqualTo(keys.sign(Purpose.HEADER, message));
        assertThat(stored.tokenHash(resource)).isEqualTo(keys.tokenHash(resource));
        assertThat(stored.deviceKey().certificate()).isEqualTo(keys.deviceKey().certificate());
        assertThat(phrase.recoveryKey()
                        .open(
                                stored.escrow(epochKey, EraKey.FIRST, new ObjectId(new byte[32]), 0, random),
                                EraKey.FIRST))
                .isEqualTo(epochKey);
    }

    @Test
    void everyChangeToStoredKeysIsRefused() {
        Damage.assertEveryChangeIsRefused(keys.toBytes(), NodeKeys::parse);
    }

    @Test
    void storedKeysHoldNothingThatCertifiesOrRecovers() {
        byte[] entropy = Secrets.random(random);
        Phrase known = new Phrase(entropy);
        Encoder ownerKey = new Encoder();
        known.ownerKey().write(ownerKey);
        HexFormat hex = HexFormat.of();

        assertThat(hex.formatHex(NodeKeys.certify(known, 1, random).toBytes()))
                .doesNotContain(
                        hex.formatHex(entropy), hex.formatHex(ownerKey.toBytes()), hex.formatHex(known.recoverySeed()));
    }

    @Test
    void tokenHashDependsOnOwnerAndResourceButNotOnGeneration() {
        assertThat(keys.tokenHash(resource))
                .isEqualTo(NodeKeys.certify(phrase, 2, random).tokenHash(resource))
                .isNotEqualTo(keys.tokenHash(ResourceId.random(random)))
                .isNotEqualTo(NodeKeys.certify(Phrase.random(random), 1, random).tokenHash(resource));
    }

    @Test
    void secretsNeverPrint() {
        assertThat(phrase).hasToString("Phrase[secret]");
        assertThat(phrase.ownerKey()).hasToString("SigningKey[secret]");
        assertThat(SealingKey.random(random)).hasToString("SealingKey[secret]");
        assertThat(RootList.fresh(random)).hasToString("RootList[1 subroots]");
        assertThat(keys).hasToString("the keys of generation 1 of " + phrase.owner());
        assertThat(keys.deviceKey()).hasToString("the device key of generation 1 of " + phrase.owner());
    }
}
