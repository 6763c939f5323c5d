package angel.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import org.junit.jupiter.api.Test;

class ProgressBarTest {
    private final ProgressBar bar = new ProgressBar();

    private String at(int second, long done, long total) {
        return bar.line(new Progress.Step("Restoring", done, total), Duration.ofSeconds(second));
    }

    @Test
    void theTimeLeftFollowsTheRecentPace() {
        assertThat(at(0, 0, 1000)).isEqualTo("Restoring [------------] 0%");
        assertThat(at(10, 500, 1000)).isEqualTo("Restoring [######------] 50%, 10 s left");
        assertThat(at(35, 525, 1000)).endsWith("52%, 8 min left");
        assertThat(at(60, 526, 1000)).endsWith("3 h 18 min left");
        assertThat(at(85, 526, 1000)).endsWith("52%");
        assertThat(at(86, 1000, 1000)).endsWith("[############] 100%");
    }

    @Test
    void aSecondPassIsJudgedAfresh() {
        at(0, 900, 1000);
        assertThat(at(5, 10, 1000)).endsWith("1%");
    }

    @Test
    void aTotalThatIsUnknownOrPassedGivesNoBar() {
        assertThat(at(0, 5, 0)).isEqualTo("Restoring");
        assertThat(at(1, 11, 10)).isEqualTo("Restoring");
    }

    @Test
    void aLineNeverWraps() {
        assertThat(bar.line(new Progress.Step("x".repeat(200), 1, 2), Duration.ZERO))
                .hasSize(79)
                .endsWith("50%");
    }
}
