package angel.node.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class RecoveryOracleTest {
    private static final int SEEDS = 200;

    @Test
    void aSafeStatusIsRecoverableThroughEveryFeature() {
        Campaign campaign = Campaign.ofHouseholds();
        campaign.run(1, SEEDS, failure -> System.err.println(failure.report()));
        assertThat(campaign.failedSeeds())
                .as("seeds that failed, whose traces are above")
                .isEmpty();
        assertThat(campaign.eventsNeverMet()).isEmpty();
    }

    @Test
    void aSeedRunsTheSameEachTime() {
        assertThat(HouseholdSimulation.run(5)).isEqualTo(HouseholdSimulation.run(5));
    }
}
