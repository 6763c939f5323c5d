package angel.graph.tree;

import angel.base.Encoder;
import angel.base.Times;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.time.temporal.ChronoField;
import java.time.temporal.ChronoUnit;

/**
 * The tree's time: microseconds since 1970, never the same twice and never going back, whatever the clock does. So ticks
 * stay ahead once the clock has been, and a {@link Timeline} gives their dates.
 */
final class Ticks {
    private final InstantSource clock;
    private Timeline timeline = Timeline.UNCORRECTED;
    private long last;
    private long lastReading = Long.MAX_VALUE;

    Ticks(InstantSource clock) {
        this.clock = clock;
    }

    /** While the clock is behind, this goes at half its speed: so changes stay apart in time, and the clock catches up. */
    synchronized long next() {
        long now = timeline.tick(clock.instant());
        last = now > last ? now : last + Math.max(1, (now - Math.min(now, lastReading)) / 2);
        lastReading = now;
        return last;
    }

    synchronized long last() {
        return last;
    }

    /** The present, without using a tick up. */
    synchronized long peek() {
        return Math.max(last, timeline.tick(clock.instant()));
    }

    /** How far the clock is behind the last tick's date. */
    synchronized long lag() {
        return timeline.date(last) - of(clock.instant());
    }

    synchronized void follow(Timeline next) {
        if (!next.cuts().equals(timeline.cuts())) {
            lastReading = Long.MAX_VALUE;
        }
        timeline = next;
    }

    synchronized void passed(long tick) {
        last = Math.max(last, tick);
    }

    /** Times before 1970 or after the year 9999 count as those. */
    static long of(Instant instant) {
        return Times.seconds(instant) * 1_000_000 + instant.get(ChronoField.MICRO_OF_SECOND);
    }

    static long of(Duration duration) {
        return duration.toNanos() / 1000;
    }

    /** A key that sorts by time. */
    static byte[] key(long tick) {
        return new Encoder().i64(tick).toBytes();
    }

    static Instant toInstant(long tick) {
        return Instant.EPOCH.plus(tick, ChronoUnit.MICROS);
    }
}
