package angel.node.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SimulationTest {
    private static final int SEEDS = 200;

    @Test
    void circlesKeepEveryPromiseThroughEveryKindOfFault() {
        Campaign campaign = Campaign.ofCircles();
        campaign.run(1, SEEDS, failure -> System.err.println(failure.report()));
        assertThat(campaign.failedSeeds())
                .as("seeds that failed, whose traces are above")
                .isEmpty();
        assertThat(campaign.eventsNeverMet()).isEmpty();
    }

    /** Each met a fault that too few do for the range above: after losses, stale recoveries and changes of threshold. */
    @ParameterizedTest
    @ValueSource(longs = {743, 847, 1664, 2119, 2307, 3447, 8343})
    void rareCoincidencesKeepEveryPromise(long seed) {
        Outcome outcome = Simulation.run(seed);
        assertThat(outcome.broken()).as(outcome.report()).isEmpty();
    }

    @Test
    void aSeedRunsTheSameEachTime() {
        assertThat(Simulation.run(7)).isEqualTo(Simulation.run(7));
    }
}
