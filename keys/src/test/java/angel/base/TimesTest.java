package angel.base;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Instant;
import java.time.ZoneId;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TimesTest {
    private static final Instant NOW = Instant.parse("2026-12-20T12:00:00Z");
    private static final ZoneId ZURICH = ZoneId.of("Europe/Zurich");

    @ParameterizedTest
    @CsvSource({
        "2026-12-20T09:30:00Z,2026-12-20T09:30:00Z",
        "2026-12-20T093000Z,2026-12-20T09:30:00Z",
        "20261220T093000z,2026-12-20T09:30:00Z",
        "2026-12-20T09:30:00.123456Z,2026-12-20T09:30:00.123456Z",
        "2026-12-20T09:30:00-05:00,2026-12-20T14:30:00Z",
        "2026-12-20 09:30:00 +0100,2026-12-20T08:30:00Z",
        "2026-12-20 9:30,2026-12-20T08:30:00Z",
        "2026-07-01,2026-06-30T22:00:00Z",
        "3 days ago,2026-12-17T12:00:00Z",
        "An Hour ago,2026-12-20T11:00:00Z",
        "90s ago,2026-12-20T11:58:30Z",
        "yesterday,2026-12-19T12:00:00Z"
    })
    void readsTimesAsPeopleWriteThem(String text, Instant expected) {
        assertThat(Times.parse(text, NOW, ZURICH)).isEqualTo(expected);
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "01/02/2026", "2026-02-30", "2026-12-20T25:00", "3 days", "soon ago"})
    void refusesWhatIsNoTimeOrIsAmbiguous(String text) {
        assertThatThrownBy(() -> Times.parse(text, NOW, ZURICH))
                .isInstanceOf(Failure.class)
                .hasMessageContaining("3 days ago");
    }

    @ParameterizedTest
    @CsvSource({
        "90s,90s",
        "12H,12h",
        "30 days,30d",
        "1h30m,90m",
        "1.5d,36h",
        "2w,14d",
        "6 months,180d",
        "730d,2y",
        "0s,0s"
    })
    void readsAndWritesDurations(String text, String written) {
        assertThat(Durations.format(Durations.parse(text))).isEqualTo(written);
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "7", "-1d", "5ms", "1,5h", "1001y"})
    void refusesWhatIsNoDuration(String text) {
        assertThatThrownBy(() -> Durations.parse(text))
                .isInstanceOf(Failure.class)
                .hasMessageContaining("'" + text + "'");
    }
}
