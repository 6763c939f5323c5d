package angel.graph.tree;

import static org.assertj.core.api.Assertions.assertThat;

import angel.graph.clone.Head;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What the status asks of a clone is answered in the middle of a collection. */
class BusyCloneTest {
    @Test
    void theHeadsAreSurveyedWhileTheDiskHoldsUpACollection(@TempDir Path folder) {
        try (TestTree t = new TestTree(folder, 3)) {
            t.put("/kept", t.noise(3 << 20));
            t.put("/gone", t.noise(12 << 20));
            t.tree().endEpoch();
            t.tree().eraser().erase(TreePath.parse("/gone"), null, null);
            t.put("/later", "x");
            t.tree().endEpoch();
            AtomicInteger answers = new AtomicInteger();
            // The collection stands still in each scan of a pack until another thread has had its answer.
            t.disk().beforeEachLongRead(() -> {
                assertThat(CompletableFuture.supplyAsync(() -> {
                            try (Snapshot now = t.tree().snapshot()) {
                                return List.of(
                                        now.top().files(),
                                        t.own().heads().stream().allMatch(Head::isWhole));
                            }
                        }))
                        .succeedsWithin(Duration.ofSeconds(20))
                        .isEqualTo(List.of(2L, true));
                answers.incrementAndGet();
            });

            t.own().collectGarbage();

            assertThat(answers).hasPositiveValue();
        }
    }
}
