package angel.node;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class ReposeTest {
    private Duration spent = Duration.ZERO;
    private int releases;

    @Test
    void memoryIsReleasedOnceAfterEachSpellOfWork() {
        Repose repose = new Repose(() -> spent, () -> {
            releases++;
            spent = spent.plusSeconds(2);
        });
        List<Integer> seen = new ArrayList<>();
        for (int millis : List.of(9000, 9000, 100, 100, 100, 3000, 100)) {

            spent = spent.plusMillis(millis);
            repose.tick();
            seen.add(releases);
        }
        assertThat(seen).containsExactly(0, 0, 1, 1, 1, 1, 2);
    }
}
