package angel.peer;

import angel.base.Decoder;
import angel.base.Encoder;
import angel.keys.OwnerId;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One line of a clone list: how a holder of some owner's clone was last found. It is a hint that nobody signs.
 *
 * @param time in seconds since 1970
 * @param address where it answered, if it did
 */
public record Sighting(
        OwnerId holder,
        Verdict verdict,
        long time,
        @Nullable Address address) {
    /** The three lists of the walk. */
    public enum Verdict {
        /** It holds a whole revision. */
        GOOD,
        /** It answers, but lacks something or has failed an audit. */
        BAD,
        UNREACHABLE
    }

    private static final List<Verdict> CODES = List.of(Verdict.GOOD, Verdict.BAD, Verdict.UNREACHABLE);

    void write(Encoder out) {
        out.raw(holder).u8(CODES.indexOf(verdict)).varint(time);
        Address.writeAll(Stream.ofNullable(address).toList(), out);
    }

    static Sighting read(Decoder in) {
        return new Sighting(
                OwnerId.read(in),
                CODES.get(in.count(CODES.size() - 1)),
                in.varint(),
                Address.readAll(in).stream().findFirst().orElse(null));
    }
}
