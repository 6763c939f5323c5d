package angel.graph.tree;

import java.time.Instant;
import java.time.InstantSource;
import java.time.temporal.ChronoUnit;
import java.util.concurrent.atomic.AtomicLong;

/** The tree's time: microseconds since 1970, never the same twice and never going back, whatever the clock does. */
final class Ticks {
    private final InstantSource clock;
    private final AtomicLong last = new AtomicLong();

    Ticks(InstantSource clock) {
        this.clock = clock;
    }

    long next() {
        long now = of(clock.instant());
        return last.updateAndGet(before -> Math.max(before + 1, now));
    }

    void passed(long tick) {
        last.accumulateAndGet(tick, Math::max);
    }

    static long of(Instant instant) {
        return instant.getEpochSecond() * 1_000_000 + instant.getNano() / 1000;
    }

    static Instant toInstant(long tick) {
        return Instant.EPOCH.plus(tick, ChronoUnit.MICROS);
    }
}
