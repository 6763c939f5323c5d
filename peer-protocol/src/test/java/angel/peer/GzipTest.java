package angel.peer;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import angel.base.Malformed;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;

class GzipTest {
    private static Props read(byte[] packed) throws IOException {
        return Wire.readProppatch(Gzip.unpack(new ByteArrayInputStream(packed), Gzip.NAME), Wire.MAX_XML_BYTES);
    }

    private static byte[] packedLetter(int length) {
        Props props = new Props();
        props.letter.add(new byte[length]);
        return Gzip.pack(Wire.proppatch(props)).orElseThrow();
    }

    @Test
    void theLimitIsOnWhatAMessageUnpacksTo() throws IOException {
        assertThat(read(packedLetter(1 << 20)).letter.get(0)).hasSize(1 << 20);
        assertThatThrownBy(() -> read(packedLetter(Wire.MAX_XML_BYTES)))
                .isInstanceOf(Malformed.class)
                .hasMessageContaining("over the limit");
    }

    @Test
    void aMessageThatIsCutShortOrNotPackedIsRefused() {
        byte[] packed = packedLetter(1 << 20);
        for (byte[] bad : List.of(new byte[0], Arrays.copyOf(packed, packed.length - 1), Wire.proppatch(new Props()))) {
            assertThatThrownBy(() -> read(bad)).isInstanceOf(Malformed.class).hasMessageContaining("not gzip");
        }
    }
}
