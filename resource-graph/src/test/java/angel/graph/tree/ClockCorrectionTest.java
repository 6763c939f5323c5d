package angel.graph.tree;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.TreeMap;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The dates of history after the clock was wrong. */
class ClockCorrectionTest {
    private static final TreePath FILE = TreePath.parse("/f");
    private static final Duration HOUR = Duration.ofHours(1);
    private static final Duration TEN_YEARS = Duration.ofDays(3650);

    @TempDir
    Path folder;

    private TestTree t;

    @BeforeEach
    void open() {
        t = new TestTree(folder.resolve("home"), 5);
    }

    @AfterEach
    void close() {
        t.close();
    }

    /** Writes between two idle hours, and returns a time soon after the write. */
    private Instant save(String text) {
        t.clock().advance(HOUR);
        t.put("/f", text);
        Instant after = t.clock().instant().plusSeconds(10);
        t.clock().advance(HOUR);
        return after;
    }

    private void saveWithTheClockOutBy(Duration error, String text) {
        t.clock().advance(error);
        save(text);
        t.clock().advance(error.negated());
    }

    private String at(Instant time) {
        try (Snapshot now = t.tree().snapshot()) {
            return new String(TestTree.read(now, now.recall(FILE, time).orElseThrow()), UTF_8);
        }
    }

    /** Newest first, each read at the time that history lists for it. */
    private List<String> versions() {
        try (Snapshot now = t.tree().snapshot()) {
            return now.history(FILE).stream().map(line -> at(line.time())).toList();
        }
    }

    private Instant modified() {
        try (Snapshot now = t.tree().snapshot()) {
            return now.find(FILE).orElseThrow().modified();
        }
    }

    private void assertRefused(Instant time) {
        assertThatThrownBy(() -> at(time)).hasMessageContainingAll("clock was wrong", "angel history");
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aWriteYearsAheadSpoilsNeitherEarlierNorLaterDates(boolean restarts) {
        Instant first = save("first");
        save("before");
        saveWithTheClockOutBy(TEN_YEARS, "ahead");
        if (restarts) {
            t.reopen();
        }
        Instant good = save("good");
        Instant last = save("last");
        t.reopen();

        assertThat(at(first)).isEqualTo("first");
        assertThat(at(good)).isEqualTo("good");
        assertThat(modified()).isBetween(last.minusSeconds(10), last.minusSeconds(9));
        assertThat(versions()).containsExactly("last", "good", "ahead", "before", "first");
        try (Snapshot now = t.tree().snapshot()) {
            assertThat(now.pointsInTime()).allMatch(t.clock().instant()::isAfter);
            assertThat(TestTree.everything(now.at(good))).containsEntry("/f", "good");
        }
    }

    @Test
    void aTimeDuringTheErrorIsRefusedOnlyForWhatChangedThen() {
        t.put("/other", "x");
        Instant during = save("before").plus(HOUR.multipliedBy(2)).plusSeconds(60);
        saveWithTheClockOutBy(TEN_YEARS, "ahead");
        t.reopen();

        assertRefused(during);
        assertThatThrownBy(() -> t.tree().eraser().preview(FILE, during)).hasMessageContaining("clock was wrong");
        try (Snapshot now = t.tree().snapshot()) {
            assertThat(now.recall(TreePath.parse("/other"), during)).isPresent();
            assertThat(now.pointsInTime())
                    .allMatch(point -> now.recall(TreePath.ROOT, point).isPresent());
        }
    }

    @Test
    void retentionKeepsTheRightMidnightsAfterwards() {
        save("before");
        saveWithTheClockOutBy(TEN_YEARS.plusHours(13), "ahead");
        for (int day = 1; day <= 3; day++) {
            save("morning " + day);
            t.clock().advance(Duration.ofHours(12));
            save("evening " + day);
            t.clock().advance(Duration.ofHours(8));
        }
        t.clock().advance(Duration.ofDays(8));
        t.tree().thin(Retention.DEFAULT, t.clock().instant(), () -> true);

        assertThat(versions()).containsExactly("evening 3", "evening 2", "evening 1");
    }

    @Test
    void aClockThatWasBehindChangesNoEarlierDate() {
        Instant first = save("first");
        save("second");
        saveWithTheClockOutBy(TEN_YEARS.negated(), "behind");
        Instant good = save("good");

        assertThat(at(first)).isEqualTo("first");
        assertThat(at(good)).isEqualTo("good");
        assertThat(versions()).containsExactly("good", "behind", "second", "first");
    }

    @Test
    void norDoesOneThatWasTakenForRightBecauseOfALongPause() {
        save("old");
        t.clock().advance(Duration.ofDays(200));
        Instant recent = save("recent");
        saveWithTheClockOutBy(Duration.ofDays(-100), "behind");
        Instant good = save("good");

        assertThat(at(good)).isEqualTo("good");
        try (Snapshot now = t.tree().snapshot()) {
            assertThat(now.history(FILE).get(2).time()).isEqualTo(recent.minusSeconds(10));
        }
    }

    @Test
    void afterAnErrorOfHoursTimesAreRefusedUntilTheUserConfirmsTheClock() {
        save("before");
        saveWithTheClockOutBy(Duration.ofHours(9), "ahead");
        Instant unsure = save("unsure");
        assertThat(modified()).isEqualTo(unsure.minusSeconds(10));
        assertRefused(unsure);

        assertThat(t.tree().redate()).isPositive();
        Instant good = save("good");
        save("last");

        assertRefused(unsure);
        assertThat(at(good)).isEqualTo("good");
        assertThat(versions()).containsExactly("last", "good", "unsure", "ahead", "before");
        assertThat(t.tree().redate()).isZero();
    }

    @Test
    void aTreeThatWasMadeWithTheClockAheadIsRedatedAsAWhole() {
        save("first");
        save("second");
        t.clock().advance(TEN_YEARS.negated());
        t.reopen();
        assertThat(t.tree().lastChange()).isAfter(t.clock().instant().plus(Duration.ofDays(3600)));

        t.tree().redate();

        assertThat(t.tree().lastChange()).isBefore(t.clock().instant().plusSeconds(1));
        assertThat(at(save("good"))).isEqualTo("good");
        assertThat(versions()).containsExactly("good", "second", "first");
    }

    @Test
    void twoLeapsAreTakenBackAndTheDatesBeforeThemStay() {
        Instant first = save("first");
        save("second");
        for (int leap = 1; leap <= 2; leap++) {
            t.clock().advance(TEN_YEARS);
            save("leap " + leap);
        }
        t.clock().advance(TEN_YEARS.multipliedBy(-2));
        assertRefused(save("unsure"));

        t.tree().redate();

        assertThat(at(first)).isEqualTo("first");
        assertThat(at(save("good"))).isEqualTo("good");
        assertThat(versions()).containsExactly("good", "unsure", "leap 2", "leap 1", "second", "first");
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3, 4, 5, 6, 7, 8})
    void whateverTheErrorsATrueTimeGivesTheRightVersionOrARefusal(int seed) {
        Random random = new Random(seed);
        List<Duration> errors = List.of(Duration.ofHours(5), Duration.ofDays(3), Duration.ofDays(100), TEN_YEARS);
        TreeMap<Instant, String> truth = new TreeMap<>();
        List<String> written = new ArrayList<>();
        for (int step = 0; step < 30; step++) {
            String text = "version " + step;
            if (step > 0 && random.nextInt(6) == 0) {
                truth.put(t.clock().instant().plus(HOUR).plusSeconds(10), text);
                saveWithTheClockOutBy(errors.get(random.nextInt(4)).multipliedBy(random.nextBoolean() ? 1 : -1), text);
                t.tree().endEpochIfDue();
            } else {
                // No pause comes before an error, since a clock that goes back by less than a pause is not noticed.
                t.clock().advance(Duration.ofHours(random.nextInt(4) == 0 ? random.nextInt(500) : 0));
                truth.put(save(text), text);
            }
            written.add(0, text);
        }

        assertThat(versions()).isEqualTo(written);
        truth.forEach((time, text) -> {
            try {
                assertThat(at(time)).as("at %s", time).isEqualTo(text);
            } catch (TreeException e) {
                assertThat(e.reason()).isEqualTo(TreeException.Reason.UNCERTAIN_TIME);
            }
        });
    }
}
