package angel.graph.tree;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Random changes, epochs, collections, restarts and crashes, against a plain map. */
class TreeModelTest {
    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(longs = {1, 2, 3, 4, 5, 6})
    void theTreeAlwaysMatchesTheModel(long seed) {
        Random random = new Random(seed);
        TreeModel model = new TreeModel(random);
        TestTree t = new TestTree(folder.resolve("0"), seed);
        for (int step = 1; step <= 500; step++) {
            int roll = random.nextInt(100);
            if (roll < 6) {
                t.tree().endEpoch();
            } else if (roll < 9) {
                assertThat(t.own().collectGarbage()).isTrue();
            } else if (roll < 10) {
                t.reopen();
            } else if (roll < 12) {
                TestTree after = t.crashInto(folder.resolve(String.valueOf(step)));
                t.close();
                t = after;
            } else {
                model.step(t);
            }
            if (roll < 20) {
                assertThat(t.everything()).as("seed %d, step %d", seed, step).isEqualTo(model.now());
            }
        }
        try (Snapshot now = t.tree().snapshot()) {
            List<String> files = model.now().values().stream()
                    .filter(text -> !text.equals("/"))
                    .toList();
            assertThat(now.top().files()).isEqualTo(files.size());
            assertThat(now.top().size())
                    .isEqualTo(files.stream().mapToLong(String::length).sum());
        }
        t.close();
    }

    @Test
    void aFolderGrowsAndShrinksThroughEveryDepthOfPages() {
        Random random = new Random(7);
        List<String> names =
                IntStream.range(0, 5000).mapToObj(n -> "/" + n).collect(Collectors.toCollection(ArrayList::new));
        SortedMap<String, String> model = new TreeMap<>();
        try (TestTree t = new TestTree(folder, 7)) {
            for (boolean growing : List.of(true, false)) {
                Collections.shuffle(names, random);
                for (String name : names) {
                    if (growing) {
                        t.mkdir(name);
                        model.put(name, "/");
                    } else {
                        t.delete(name);
                        model.remove(name);
                    }
                    if (model.size() % 1000 == 0) {
                        t.reopen();
                        assertThat(t.everything()).isEqualTo(model);
                    }
                }
            }
        }
    }
}
