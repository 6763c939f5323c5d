package angel.graph.tree;

import angel.graph.tree.Timeline.Cut;
import angel.graph.tree.Timeline.Doubt;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;

/**
 * Works out the {@link Timeline} that one reading of the clock calls for. A clock that is behind the tree is wrong now,
 * or was ahead before. Only the latter leaves a pause in history that is as long as the difference.
 *
 * @param lastTick the last that was given out
 * @param now what the clock says, in microseconds since 1970
 */
record ClockComparison(Vault vault, Root root, long lastTick, long now) {
    /** Differences up to here are left to the half speed of {@link Ticks}. */
    static final long TOLERANCE = Ticks.of(Duration.ofMinutes(1));

    /** A smaller difference is never corrected unasked, since ordinary use has pauses of that length. */
    private static final long LEAP = Ticks.of(Duration.ofDays(60));

    private static final long UNDONE_WITHIN = Ticks.of(Duration.ofDays(7));
    private static final long DAY = Ticks.of(Duration.ofDays(1));
    /** A point in time ends a burst of changes, which may have begun this much earlier. */
    private static final long BURST = Ticks.of(Duration.ofMinutes(1));

    /** A span without changes to files, from the date {@code from}. */
    private record Pause(long from, long length) {}

    /** How far the clock is behind the tree. */
    long lag(Timeline timeline) {
        return timeline.date(lastTick) - now;
    }

    /** Makes only the corrections that history bears out. Returns its argument if nothing has happened to the clock. */
    Timeline corrected(Timeline timeline) {
        long lag = lag(timeline);
        if (lag > TOLERANCE) {
            return afterSetBack(timeline, lag);
        }
        if (undoesLastCut(timeline)) {
            Timeline uncut = withDoubtClosed(timeline).withoutLastCut();
            long madeAt = timeline.cuts().get(uncut.cuts().size()).madeAt();
            return corrected(uncut.with(new Doubt(madeAt, madeAt, Math.max(lastTick, uncut.tick(now)))));
        }
        return lag > 0 ? timeline : withDoubtClosed(timeline);
    }

    private Timeline afterSetBack(Timeline timeline, long lag) {
        // A clock that was ahead by the lag has misdated changes by as much before the present reading as after.
        long from = timeline.tick(Math.max(0, now - lag));
        if (timeline.openDoubt().filter(open -> open.from() <= from + TOLERANCE).isPresent()) {
            return timeline;
        }
        // Thinning moves points in time, and may so have shortened the pause a little.
        return Optional.of(timeline)
                .filter(any -> lag > LEAP)
                .flatMap(this::longestPause)
                .filter(pause -> pause.from > 0 && pause.length >= lag - lag / 10)
                .map(pause -> cut(timeline, pause))
                .map(this::corrected)
                .orElseGet(() -> withDoubtClosed(timeline).with(new Doubt(from, lastTick, Doubt.OPEN)));
    }

    /** A clock that soon leaps ahead again by the length of a cut may have been behind when the cut was made. */
    private boolean undoesLastCut(Timeline timeline) {
        if (timeline.cuts().isEmpty()) {
            return false;
        }
        Cut last = timeline.cuts().get(timeline.cuts().size() - 1);
        return last.length() > LEAP && lastTick - last.madeAt() < UNDONE_WITHIN && -lag(timeline) > last.length() - DAY;
    }

    /** A clock that makes up for months was behind, so the dates from before it went back are right. */
    private Timeline withDoubtClosed(Timeline timeline) {
        return timeline.openDoubt()
                .map(open -> {
                    boolean wasBehind = timeline.date(open.noticedAt()) - timeline.date(open.from()) > 2 * LEAP;
                    long until = Math.max(lastTick, timeline.tick(now));
                    return timeline.with(
                            new Doubt(wasBehind ? open.noticedAt() : open.from(), open.noticedAt(), until));
                })
                .orElse(timeline);
    }

    /** Takes the clock to be right, and shortens the longest pauses until no date lies after it, or no cut is left. */
    Timeline redated(Timeline timeline) {
        return lag(timeline) <= 0
                ? timeline
                : longestPause(timeline)
                        .map(pause -> redated(cut(timeline, pause)))
                        .orElse(timeline);
    }

    private Timeline cut(Timeline timeline, Pause pause) {
        long lag = lag(timeline);
        long length = pause.length >= lag ? lag : pause.length - BURST;
        long from = Math.max(0, timeline.tick(Math.min(pause.from, now) - 1));
        return withDoubtClosed(timeline)
                .with(new Cut(pause.from, length, lastTick))
                .with(new Doubt(from, lastTick, lastTick));
    }

    /** Of those that end after the present reading and can be cut. The time before the first change is one, from 0. */
    private Optional<Pause> longestPause(Timeline timeline) {
        if (timeline.cuts().size() == Timeline.MAX_CUTS) {
            return Optional.empty();
        }
        List<Long> dates;
        try {
            dates = Stream.concat(
                            StreamSupport.stream(
                                    root.moments().points().all(vault).spliterator(), false),
                            Stream.of(-1L, root.top().summary().created(), root.filesChanged(), lastTick))
                    .map(timeline::date)
                    .sorted()
                    .toList();
        } catch (Vault.Missing e) {
            return Optional.empty();
        }
        long lag = lag(timeline);
        return IntStream.range(1, dates.size())
                .filter(at -> dates.get(at) > now)
                .mapToObj(at -> new Pause(dates.get(at - 1) + 1, dates.get(at) - dates.get(at - 1) - 1))
                .filter(pause -> pause.length >= lag || pause.length > BURST)
                .max(Comparator.comparingLong(Pause::length));
    }
}
