package angel.base;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.time.Instant;
import java.util.Random;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class CountedTimeTest {
    private static final Instant START = Instant.parse("2026-01-01T00:00:00Z");
    private static final Duration WEEK = Duration.ofDays(7);

    private static Instant day(long number) {
        return START.plus(Duration.ofDays(number));
    }

    private static CountedTime seeing(long... days) {
        CountedTime time = CountedTime.since(START);
        for (long number : days) {
            time = time.seeing(day(number));
        }
        return time;
    }

    @Test
    void stepsOfUpToTwoDaysCountInFull() {
        CountedTime time = seeing(1, 3, 5, 7);
        assertThat(time.after(START, WEEK)).isEqualTo(day(7));
        assertThat(time.ago(WEEK)).isEqualTo(START);
    }

    @Test
    void aLongerStepCountsAsOneDay() {
        CountedTime time = seeing(1, 3650, 3651);
        assertThat(time.after(START, WEEK)).isEqualTo(day(3655));
        assertThat(time.after(day(3650), WEEK)).isEqualTo(day(3657));
        assertThat(time.ago(Duration.ofDays(3))).isEqualTo(START);
        assertThat(time.ago(Duration.ofDays(1))).isEqualTo(day(3650));
    }

    @Test
    void aWaitThatBeganWhileTheClockWasAheadBeginsAgainWhenItIsRight() {
        assertThat(seeing(3650, 2, 3).after(day(3650), WEEK)).isEqualTo(day(9));
    }

    @Test
    void aMachineThatIsOnOnceAWeekCountsADayForEachHoweverLongThatGoesOn() {
        CountedTime time =
                seeing(LongStream.rangeClosed(1, 500).map(week -> 7 * week).toArray());
        assertThat(time.ago(Duration.ofDays(500))).isEqualTo(START);
        for (int days = 1; days < 400; days++) {
            Duration span = Duration.ofDays(days);
            Instant surelyOldEnough = day(7L * (500 - days - days / 4));
            assertThat(time.ago(span)).isBetween(surelyOldEnough, day(7L * (500 - days)));
            assertThat(time.after(surelyOldEnough, span)).isBeforeOrEqualTo(day(7 * 500));
        }
        assertThat(CountedTime.read(new Decoder(time.write(new Encoder()).toBytes())))
                .isEqualTo(time);
    }

    @Test
    void whateverTheClockDoesNoMoreThanTwoDaysPassWithEachLookAtIt() {
        for (int seed = 0; seed < 200; seed++) {
            Random random = new Random(seed);
            CountedTime time = CountedTime.since(START);
            long now = 0;
            for (int look = 1; look <= 100; look++) {
                now += random.nextInt(3) == 0 ? random.nextInt(400) - 150 : random.nextInt(3);
                time = time.seeing(day(now));
                Duration tooLong = Duration.ofDays(2L * look + 1);
                assertThat(time.ago(tooLong)).as("seed %d", seed).isBefore(START);
                assertThat(time.after(START, tooLong)).as("seed %d", seed).isAfter(day(now));
            }
        }
    }
}
