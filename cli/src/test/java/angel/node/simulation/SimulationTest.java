package angel.node.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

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

    @Test
    void aSeedRunsTheSameEachTime() {
        assertThat(Simulation.run(7)).isEqualTo(Simulation.run(7));
    }
}
