package angel.graph.tree;

import angel.base.Decoder;
import java.time.Duration;

/**
 * The points in time that are worth showing: the end of each burst of changes, and one a minute within a long one.
 *
 * @param thinnedBefore the time before which retention has dropped versions, so that only these points are exact
 */
record Moments(Table<Long> points, long thinnedBefore) {
    private static final Table.Codec<Long> IN_ORDER =
            new Table.Codec<>(Ticks::key, (time, out) -> out.varint(time), Decoder::varint);
    private static final long PAUSE = Ticks.of(Duration.ofSeconds(2));
    private static final long MINUTE = Ticks.of(Duration.ofMinutes(1));

    static final Moments NONE = new Moments(Table.empty(IN_ORDER), 0);

    /** Notes the state that a change at {@code previous} left, if the next change does not come right behind it. */
    Moments between(Vault vault, long previous, long next) {
        boolean ended = next - previous >= PAUSE || next / MINUTE != previous / MINUTE;
        return ended ? new Moments(points.put(vault, previous), thinnedBefore) : this;
    }

    /** The time to show for {@code time}: itself, or, where versions were dropped, the last point that is exact. */
    long exact(Vault vault, long time) {
        return time >= thinnedBefore
                ? time
                : points.floor(vault, Ticks.key(time)).orElse(time);
    }

    void write(BodyWriter out) {
        points.write(out);
        out.varint(thinnedBefore);
    }

    static Moments read(BodyReader in) {
        return new Moments(Table.read(IN_ORDER, in), in.varint());
    }
}
