package angel.graph.tree;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Random;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Random changes, restarts and retention passes over years. Every point in time that is kept must match the model. */
class HistoryModelTest {
    @TempDir
    Path folder;

    private final NavigableMap<Instant, SortedMap<String, String>> states =
            new TreeMap<>(Map.of(Instant.EPOCH, new TreeMap<>()));

    @ParameterizedTest
    @ValueSource(longs = {1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12})
    void everyRetainedPointMatchesTheModel(long seed) {
        Random random = new Random(seed);
        TreeModel model = new TreeModel(random);
        TestTree t = new TestTree(folder.resolve("0"), seed);
        // Steps fall between whole seconds, so that no point in time is in the middle of one.
        t.clock().advance(Duration.ofMillis(250));
        Instant thinnedAt = t.clock().instant();
        for (int step = 1; step <= 300; step++) {
            t.clock().advance(pause(random, seed));
            int roll = random.nextInt(100);
            if (roll < 12) {
                t.tree().endEpoch();
            } else if (roll < 16) {
                thinnedAt = t.clock().instant();
                t.tree().thin(Retention.DEFAULT, thinnedAt, () -> true);
                assertThat(t.own().collectGarbage()).isTrue();
            } else if (roll < 17) {
                t.reopen();
            } else if (roll < 19) {
                TestTree after = t.crashInto(folder.resolve(String.valueOf(step)));
                t.close();
                t = after;
            } else {
                model.step(t);
                states.put(t.clock().instant().plusMillis(500), model.now());
            }
            if (step % 75 == 0) {
                t.tree().endEpoch();
                t.own().collectGarbage();
                check(t, thinnedAt, "seed %d, step %d".formatted(seed, step));
            }
        }
        t.close();
    }

    /** Mostly seconds, in which saves get folded; now and then hours, days or, for some seeds, months. */
    private static Duration pause(Random random, long seed) {
        int roll = random.nextInt(100);
        if (roll < 80) {
            return Duration.ofSeconds(1 + random.nextInt(5));
        }
        return roll < 94
                ? Duration.ofHours(1 + random.nextInt(30))
                : Duration.ofDays(1 + random.nextInt(seed % 2 == 0 ? 150 : 10));
    }

    private void check(TestTree t, Instant thinnedAt, String where) {
        SortedSet<Instant> retained = new TreeSet<>(
                states.tailMap(thinnedAt.minus(Duration.ofDays(7))).keySet());
        for (int daysAgo = 0; daysAgo < 730; daysAgo++) {
            LocalDate day = LocalDate.ofInstant(thinnedAt, ZoneOffset.UTC).minusDays(daysAgo);
            if (daysAgo < 90 || day.getDayOfMonth() == 1) {
                retained.add(day.atStartOfDay(ZoneOffset.UTC).toInstant());
            }
        }
        try (Snapshot now = t.tree().snapshot()) {
            retained.addAll(now.pointsInTime());

            for (Instant time : retained) {
                assertThat(TestTree.everything(now.at(time)))
                        .as("%s, at %s", where, time)
                        .isEqualTo(states.floorEntry(time).getValue());
            }
            for (String path : states.values().stream()
                    .flatMap(state -> state.keySet().stream())
                    .collect(Collectors.toSet())) {
                for (Revision revision : now.history(TreePath.parse(path))) {
                    if (!revision.isFolder()) {
                        Item item = now.recall(TreePath.parse(path), revision.time())
                                .orElseThrow(() -> new AssertionError(where + path + revision));
                        assertThat((long) TestTree.read(now, item).length)
                                .as("%s, %s", where, path)
                                .isEqualTo(revision.size());
                    }
                }
            }
        }
    }
}
