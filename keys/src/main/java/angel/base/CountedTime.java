package angel.base;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;

/**
 * Measures waits by a clock that may be wrong. A clock that has leapt ahead looks just like a machine that was off, so
 * of either only one day counts. Its user shows it the clock about daily, and saves it. All times are seconds since 1970.
 *
 * @param seen what the clock last said
 * @param setBack what it said when it was last found to have gone back, or when the counting began
 * @param gaps the spans that do not count, oldest first
 */
public record CountedTime(long seen, long setBack, List<Gap> gaps) {
    private static final long DAY = 86_400;
    private static final long LONGEST_STEP = 2 * DAY;
    private static final int MAX_GAPS = 48;

    /** From the one time up to the other. */
    public record Gap(long from, long to) {}

    public CountedTime {
        long last = 0;
        boolean isSound = gaps.size() <= MAX_GAPS && setBack >= 0 && setBack <= seen && seen <= Times.LAST_SECOND;
        for (Gap gap : gaps) {
            isSound &= last <= gap.from && gap.from < gap.to;
            last = gap.to;
        }
        if (!isSound || last > seen) {
            throw new Malformed("The record of the time that has passed is out of order.");
        }
        gaps = List.copyOf(gaps);
    }

    public static CountedTime since(Instant start) {
        return new CountedTime(Times.seconds(start), Times.seconds(start), List.of());
    }

    /** Whether it is time to save what {@link #seeing} gives. */
    public boolean isStale(Instant now) {
        return Math.abs(Times.seconds(now) - seen) >= DAY;
    }

    public CountedTime seeing(Instant clock) {
        long now = Times.seconds(clock);
        List<Gap> next = new ArrayList<>();
        gaps.stream().filter(gap -> gap.from < now).forEach(gap -> next.add(new Gap(gap.from, Math.min(gap.to, now))));
        if (now - seen > LONGEST_STEP) {
            next.add(new Gap(seen + DAY, now));
        }
        if (next.size() > MAX_GAPS) {
            joinTwo(next, now);
        }
        return new CountedTime(now, now < seen ? now : setBack, next);
    }

    /**
     * Moves one gap up against the next, which makes nothing older. What lay between them is from then on told apart less
     * finely, so the pair is chosen where that is least in proportion to its age.
     */
    private static void joinTwo(List<Gap> gaps, long now) {
        int best = 1;
        double least = Double.MAX_VALUE;
        long age = DAY + now - gaps.get(gaps.size() - 1).to;
        for (int at = gaps.size() - 2; at >= 1; at--) {
            long after = gaps.get(at + 1).from - gaps.get(at).to;
            double blur = (double) (gaps.get(at).from - gaps.get(at - 1).to + after) / age;
            if (blur < least) {
                least = blur;
                best = at;
            }
            age += after;
        }
        Gap moved = gaps.remove(best);
        gaps.set(best, new Gap(gaps.get(best).from - (moved.to - moved.from), gaps.get(best).to));
    }

    /** When a wait is over, if there is no further gap. One whose start the clock has gone back from begins again. */
    public Instant after(Instant start, Duration wait) {
        Instant from = Times.seconds(start) > seen + DAY ? Instant.ofEpochSecond(setBack) : start;
        Instant end = from.plus(wait);
        for (Gap gap : gaps) {
            if (gap.from < end.getEpochSecond() && gap.to > from.getEpochSecond()) {
                end = end.plusSeconds(gap.to - Math.max(gap.from, from.getEpochSecond()));
            }
        }
        return end;
    }

    /** The latest time since which {@code span} has passed. */
    public Instant ago(Duration span) {
        Instant start = Instant.ofEpochSecond(seen).minus(span);
        for (int at = gaps.size() - 1; at >= 0 && gaps.get(at).to > start.getEpochSecond(); at--) {
            start = start.minusSeconds(gaps.get(at).to - gaps.get(at).from);
        }
        return start;
    }

    public Encoder write(Encoder out) {
        out.varint(seen).varint(setBack).varint(gaps.size());
        gaps.forEach(gap -> out.varint(gap.from).varint(gap.to));
        return out;
    }

    public static CountedTime read(Decoder in) {
        return new CountedTime(in.varint(), in.varint(), in.list(MAX_GAPS, () -> new Gap(in.varint(), in.varint())));
    }
}
