package angel.node.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SimulationTest {
    private static final int SEEDS = 200;

    @Test
    void circlesKeepEveryPromiseThroughEveryKindOfFault() {
        Campaign campaign = new Campaign();
        campaign.run(1, SEEDS, failure -> System.err.println(failure.report()));
        assertThat(campaign.failedSeeds())
                .as("seeds that failed, whose traces are above")
                .isEmpty();
        assertThat(campaign.eventsMet()).containsExactlyInAnyOrder(Event.values());
    }

    @ParameterizedTest
    @ValueSource(longs = {424, 522, 1113})
    void aHomeThatWasPutBackGetsPastARevisionThatIsWholeNowhere(long seed) {
        Simulation.Outcome outcome = Simulation.run(seed);
        assertThat(outcome.counts()).containsKey(Event.ROLLBACK);
        assertThat(outcome.broken()).as(outcome.report()).isEmpty();
    }

    @Test
    void aReplacedMachineThatIsDamagedStillGivesItsStatus() {
        Simulation.Outcome outcome = Simulation.run(718);
        assertThat(outcome.counts()).containsKey(Event.OLD_MACHINE_RETURNED);
        assertThat(outcome.broken()).as(outcome.report()).isEmpty();
    }

    @Test
    void aSeedRunsTheSameEachTime() {
        assertThat(Simulation.run(7)).isEqualTo(Simulation.run(7));
    }
}
