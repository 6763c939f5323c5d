package angel.node.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

class ErasureStudyTest {
    @Test
    void everyErasureBecomesFinalAndMoreVersionsTakeNoMoreRounds() {
        ErasureStudy.Result result = ErasureStudy.run(new ErasureStudy.Size(12, 4, 4, List.of(1, 5)), 1);

        assertThat(result.broken()).isEmpty();
        assertThat(result.underCrashes()).hasSize(4).allMatch(Trial::isFinal);
        assertThat(result.underCrashes())
                .filteredOn(trial -> trial.wasUnhindered)
                .anyMatch(trial -> trial.versions == 5)
                .allMatch(trial -> trial.roundsToComplete == 1);
        assertThat(result.acrossPartition())
                .hasSize(4)
                .allMatch(Trial::isFinal)
                .anyMatch(trial -> trial.roundsToComplete > 1);
    }
}
