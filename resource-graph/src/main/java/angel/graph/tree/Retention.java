package angel.graph.tree;

import angel.base.CountedTime;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.function.Function;

/**
 * How long history is kept. It goes by time alone, so no flood of writes pushes a good version out. Days and months
 * begin at midnight UTC.
 *
 * @param all how long every version is kept
 * @param daily how long the tree is kept as it stood at the start of each day
 * @param monthly how long it is kept as it stood at the start of each month
 * @param deleted how long a deleted file's last version is kept
 */
public record Retention(Duration all, Duration daily, Duration monthly, Duration deleted) {
    public static final Retention DEFAULT =
            new Retention(Duration.ofDays(7), Duration.ofDays(90), Duration.ofDays(2 * 365), Duration.ofDays(365));

    /** With each span lengthened by the time within it that does not count. */
    public Retention countedBy(CountedTime time) {
        Function<Duration, Duration> longer =
                span -> Duration.between(time.ago(span), Instant.ofEpochSecond(time.seen()));
        return new Retention(longer.apply(all), longer.apply(daily), longer.apply(monthly), longer.apply(deleted));
    }

    Kept at(Instant now, Timeline timeline) {
        Function<Duration, Long> start = span -> timeline.tick(now.minus(span).truncatedTo(ChronoUnit.SECONDS));
        return new Kept(start.apply(all), start.apply(daily), start.apply(monthly), start.apply(deleted), timeline);
    }

    /** The instants that are kept, as of some time. Each number is the tick from which its rule applies. */
    record Kept(long all, long daily, long monthly, long deleted, Timeline timeline) {
        /** The first kept instant that is not before {@code time}. */
        long next(long time) {
            if (time >= all) {
                return time;
            }
            LocalDate day = firstDayFrom(Math.max(time, daily));
            LocalDate month = firstDayFrom(Math.max(time, monthly))
                    .minusDays(1)
                    .withDayOfMonth(1)
                    .plusMonths(1);
            return Math.min(all, Math.min(start(day), start(month)));
        }

        /** Whether a kept instant falls into the span from {@code since} up to, but without, {@code until}. */
        boolean within(long since, long until) {
            return next(since) < until;
        }

        private LocalDate firstDayFrom(long time) {
            return LocalDate.ofInstant(Ticks.toInstant(timeline.date(time) - 1), ZoneOffset.UTC)
                    .plusDays(1);
        }

        private long start(LocalDate day) {
            return timeline.tick(day.atStartOfDay(ZoneOffset.UTC).toInstant());
        }
    }
}
