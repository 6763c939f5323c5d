package angel.graph.tree;

import angel.base.Decoder;
import angel.base.Encoder;
import angel.base.Malformed;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * Translates between ticks and dates, the times that users see. The two are equal until a clock that was ahead is set
 * right: ticks cannot go back, so the time that never passed is cut out of the dates. Both are in microseconds since
 * 1970, and a later tick never has an earlier date.
 *
 * @param cuts oldest first; each applies to the dates that those before it give
 * @param doubts oldest first; only the last may be open
 */
record Timeline(List<Cut> cuts, List<Doubt> doubts) {
    static final Timeline UNCORRECTED = new Timeline(List.of(), List.of());
    static final String NOTE = "timeline";
    static final int MAX_CUTS = 32;

    private static final int MAX_DOUBTS = 64;
    private static final int VERSION = 1;

    /** Dates after {@code from} are earlier by {@code length}, but not before {@code from}. Made at the tick {@code madeAt}. */
    record Cut(long from, long length, long madeAt) {}

    /** Ticks whose dates may be wrong. The clock was found behind the tree at {@code noticedAt}, and caught up at {@code until}. */
    record Doubt(long from, long noticedAt, long until) {
        static final long OPEN = Long.MAX_VALUE;

        boolean covers(long tick) {
            return from < tick && tick <= until;
        }
    }

    static Timeline of(Root root) {
        String note = root.notes().get(NOTE);
        if (note == null) {
            return UNCORRECTED;
        }
        Decoder in = BinaryNote.open(note, VERSION, "The record of the clock's corrections");
        return new Timeline(
                in.list(MAX_CUTS, () -> new Cut(readTime(in), readTime(in), readTime(in))),
                in.list(
                        MAX_DOUBTS,
                        () -> new Doubt(readTime(in), readTime(in), in.bool() ? readTime(in) : Doubt.OPEN)));
    }

    private static long readTime(Decoder in) {
        long time = in.varint();
        if (time < 0 || time > Ticks.of(Instant.MAX)) {
            throw new Malformed("A correction of the clock lies outside the calendar.");
        }
        return time;
    }

    String toNote() {
        Encoder out = new Encoder().u8(VERSION).varint(cuts.size());
        cuts.forEach(cut -> out.varint(cut.from).varint(cut.length).varint(cut.madeAt));
        out.varint(doubts.size());
        for (Doubt doubt : doubts) {
            out.varint(doubt.from).varint(doubt.noticedAt).bool(doubt.until != Doubt.OPEN);
            if (doubt.until != Doubt.OPEN) {
                out.varint(doubt.until);
            }
        }
        return BinaryNote.text(out);
    }

    long date(long tick) {
        long date = tick;
        for (Cut cut : cuts) {
            date = date <= cut.from ? date : Math.max(cut.from, date - cut.length);
        }
        return date;
    }

    Instant instant(long tick) {
        return Ticks.toInstant(date(tick));
    }

    /** The last tick with that date. */
    long tick(long date) {
        long tick = date;
        for (int at = cuts.size() - 1; at >= 0; at--) {
            tick = tick < cuts.get(at).from ? tick : tick + cuts.get(at).length;
        }
        return tick;
    }

    long tick(Instant date) {
        return tick(Ticks.of(date));
    }

    Optional<Doubt> openDoubt() {
        return doubts.stream().filter(doubt -> doubt.until == Doubt.OPEN).findFirst();
    }

    Timeline with(Cut cut) {
        List<Cut> more = new ArrayList<>(cuts);
        more.add(cut);
        return new Timeline(List.copyOf(more), doubts);
    }

    Timeline withoutLastCut() {
        return new Timeline(cuts.subList(0, cuts.size() - 1), doubts);
    }

    /** The doubt takes the place of an open one. To make room, the two oldest become one. */
    Timeline with(Doubt doubt) {
        List<Doubt> more = new ArrayList<>(doubts);
        openDoubt().ifPresent(more::remove);
        more.add(doubt);
        if (more.size() > MAX_DOUBTS) {
            Doubt first = more.remove(0);
            Doubt second = more.get(0);
            more.set(0, new Doubt(Math.min(first.from, second.from), first.noticedAt, second.until));
        }
        return new Timeline(cuts, List.copyOf(more));
    }
}
