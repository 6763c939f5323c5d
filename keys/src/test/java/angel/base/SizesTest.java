package angel.base;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SizesTest {
    @ParameterizedTest
    @CsvSource({
        "0,0",
        "512,512",
        "500M,524288000",
        "20G,21474836480",
        "20 gib,21474836480",
        "1.5 TB,1500000000000",
        "' 2k ',2048",
        "7 bytes,7"
    })
    void readsSizesAsPeopleWriteThem(String text, long bytes) {
        assertThat(Sizes.parse(text)).isEqualTo(bytes);
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "-1G", "G", "1,5G", "20 gigs", "1e9", "99999P"})
    void refusesWhatIsNoSizeAndQuotesIt(String text) {
        assertThatThrownBy(() -> Sizes.parse(text)).isInstanceOf(Failure.class).hasMessageContaining("'" + text + "'");
    }

    @ParameterizedTest
    @CsvSource({"0,0 B", "1023,1023 B", "1024,1 KiB", "1572864,1.5 MiB", "107374182400,100 GiB"})
    void writesSizesShort(long bytes, String text) {
        assertThat(Sizes.format(bytes)).isEqualTo(text);
    }
}
