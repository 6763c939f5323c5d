package angel.graph.tree;

import angel.base.Decoder;
import angel.base.Encoder;
import angel.base.Malformed;
import java.time.DateTimeException;
import java.time.Instant;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What is kept with each version beside its content.
 *
 * @param modified the time that the writer claims; if null, the time of the write stands for it
 * @param attributes small facts that listings need, opaque to the tree
 */
public record Metadata(@Nullable Instant modified, Map<String, String> attributes) {
    /** Room for the longest symbolic link. */
    private static final int MAX_ATTRIBUTE_BYTES = 6 << 10;

    public static final Metadata NONE = new Metadata(null, Map.of());

    public Metadata {
        attributes = TextMaps.limited(attributes, MAX_ATTRIBUTE_BYTES, "A file's attributes");
    }

    Metadata updatedBy(Metadata changes) {
        return new Metadata(
                changes.modified != null ? changes.modified : modified,
                TextMaps.merged(attributes, changes.attributes));
    }

    void write(Encoder out) {
        out.bool(modified != null);
        if (modified != null) {
            out.i64(modified.getEpochSecond()).varint(modified.getNano());
        }
        TextMaps.write(attributes, out);
    }

    static Metadata read(Decoder in) {
        return new Metadata(in.bool() ? readTime(in) : null, TextMaps.read(in));
    }

    private static Instant readTime(Decoder in) {
        try {
            return Instant.ofEpochSecond(in.i64(), in.count(999_999_999));
        } catch (DateTimeException e) {
            throw new Malformed("A file's time lies outside the calendar.", e);
        }
    }
}
