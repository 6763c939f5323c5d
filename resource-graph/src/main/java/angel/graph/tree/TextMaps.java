package angel.graph.tree;

import static java.nio.charset.StandardCharsets.UTF_8;

import angel.base.Decoder;
import angel.base.Encoder;
import angel.base.Sizes;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;

/** The encoding and the size limit of attributes, properties and notes. */
final class TextMaps {
    private TextMaps() {}

    static Map<String, String> limited(Map<String, String> map, int maxBytes, String what) {
        long bytes = map.entrySet().stream()
                .mapToLong(entry -> 2L
                        + entry.getKey().getBytes(UTF_8).length
                        + entry.getValue().getBytes(UTF_8).length)
                .sum();
        if (bytes > maxBytes) {
            throw new TreeException(
                    TreeException.Reason.TOO_LARGE,
                    "%s may take %s in all: remove or shorten some.".formatted(what, Sizes.format(maxBytes)));
        }
        return Map.copyOf(map);
    }

    static Map<String, String> merged(Map<String, String> base, Map<String, String> changes) {
        Map<String, String> merged = new HashMap<>(base);
        merged.putAll(changes);
        return merged;
    }

    static void write(Map<String, String> map, Encoder out) {
        out.varint(map.size());
        new TreeMap<>(map).forEach((key, value) -> out.text(key).text(value));
    }

    static Map<String, String> read(Decoder in) {
        Map<String, String> map = new HashMap<>();
        for (int left = in.count(in.remaining()); left > 0; left--) {
            map.put(in.text(), in.text());
        }
        return Map.copyOf(map);
    }
}
