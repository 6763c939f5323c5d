package angel.node.faults;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import angel.node.faults.FragileDisk.Cut;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** A sample of what {@code bench/faults} runs: one kind of crash at each step, and errors where they are quick to try. */
class OrdealTest {
    @ParameterizedTest
    @EnumSource
    void afterALossOfPowerAtAnyStepAllThatWasAcknowledgedIsThereAndNothingErased(Work work) {
        Ordeal ordeal = new Ordeal(work, 1);

        assertThat(ordeal.cutThePower(List.of(Cut.AT_RANDOM), file -> false)).isGreaterThan(10);
        assertThat(work != Work.COMPACTION
                        || ordeal.steps().stream().anyMatch(step -> step.matches("delete .*\\.pack")))
                .as("a pack was compacted")
                .isTrue();
    }

    @ParameterizedTest
    @EnumSource
    void aWriteMayFailAtAnyStep(Ordeal.Fault fault) {
        assertThat(new Ordeal(Work.WRITE, 1).meet(fault)).isGreaterThan(5);
    }

    @ParameterizedTest
    @CsvSource({
        "WRITE, store/intents",
        "WRITE, store/packs",
        "EPOCH, keys/epoch",
        "RECEIVE, store/packs",
        "ERASURE_AT_THE_HOST, store/packs"
    })
    void withoutItsSyncsTheSameWorkDoesNotPass(Work work, String files) {
        Ordeal ordeal = new Ordeal(work, 1);

        assertThatThrownBy(() ->
                        ordeal.cutThePower(List.of(Cut.ALL_LOST), file -> file.startsWith(Pair.HOME.resolve(files))))
                .isInstanceOf(AssertionError.class)
                .hasMessageContaining("ALL_LOST");
    }
}
