package angel.graph.tree;

import angel.base.Decoder;
import angel.base.Encoder;
import java.time.Instant;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * A change to what is known about a file or folder. It leaves a file's content and ETag alone.
 *
 * @param modified the new modification time, or null to keep it
 * @param attributes merged into the present ones
 * @param removeProperties removed before {@code setProperties} are set
 */
public record Amendment(
        @Nullable Instant modified,
        Map<String, String> attributes,
        Map<String, String> setProperties,
        Set<String> removeProperties) {
    Metadata metadata() {
        return new Metadata(modified, attributes);
    }

    void write(Encoder out) {
        metadata().write(out);
        TextMaps.write(setProperties, out);
        out.varint(removeProperties.size());
        new TreeSet<>(removeProperties).forEach(out::text);
    }

    static Amendment read(Decoder in) {
        Metadata metadata = Metadata.read(in);
        return new Amendment(
                metadata.modified(),
                metadata.attributes(),
                TextMaps.read(in),
                Set.copyOf(in.list(in.remaining(), in::text)));
    }
}
