package angel.keys;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import angel.base.Decoder;
import angel.base.Encoder;
import angel.base.Malformed;
import java.nio.ByteBuffer;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class IdsTest {
    @Test
    void hashMatchesThePublishedVector() {
        assertThat(Sha256.of("-abc-".getBytes(US_ASCII), 1, 3))
                .asHexString()
                .isEqualToIgnoringCase("ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad");
    }

    @Test
    void objectIdCoversTheBytesAndTheTokenHash() {
        byte[] bytes = {1, 2, 3};
        byte[] tokenHash = Sha256.of(new byte[] {4});
        byte[] both =
                ByteBuffer.allocate(64).put(Sha256.of(bytes)).put(tokenHash).array();

        assertThat(ObjectId.of(bytes, new TokenHash(tokenHash)).bytes()).isEqualTo(Sha256.of(both));
    }

    @Test
    void idsSurviveEncodingAndHex() {
        byte[] bytes = Sha256.of(new byte[0]);
        ResourceId resource = ResourceId.random(new Random(1));
        Decoder in = new Decoder(
                new Encoder().raw(resource).raw(bytes).raw(bytes).raw(bytes).toBytes());

        assertThat(ResourceId.read(in)).isEqualTo(resource);
        assertThat(OwnerId.read(in)).isEqualTo(OwnerId.parse(new OwnerId(bytes).hex()));
        assertThat(ObjectId.read(in)).isEqualTo(ObjectId.parse(new ObjectId(bytes).hex()));
        assertThat(TokenHash.read(in)).isEqualTo(new TokenHash(bytes));
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "abc", "abcd", "../x"})
    void textThatIsNoIdIsRefused(String text) {
        assertThatThrownBy(() -> ObjectId.parse(text)).isInstanceOf(Malformed.class);
    }
}
