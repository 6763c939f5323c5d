package angel.base;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.api.Test;

class DecoderTest {
    private static Decoder afterVersion(int found) {
        Decoder in = new Decoder(new Encoder().u8(found).u8(42).toBytes());
        in.version(2, "A record");
        return in;
    }

    @Test
    void theKnownVersionIsRead() {
        assertThat(afterVersion(2).u8()).isEqualTo(42);
    }

    @Test
    void aHigherVersionAsksForAnUpdate() {
        assertThatThrownBy(() -> afterVersion(200))
                .isInstanceOf(Malformed.class)
                .hasMessage("A record has format version 200, but this Angel reads version 2: update Angel.");
    }

    @Test
    void aLowerVersionIsDamageThatNoUpdateMends() {
        assertThatThrownBy(() -> afterVersion(0))
                .isInstanceOf(Malformed.class)
                .hasMessage("A record is damaged: it has format version 0, which no release has written.");
    }
}
