package angel.drive;

import angel.graph.tree.Amendment;
import angel.graph.tree.Item;
import java.util.EnumMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Some or all checksums of one content, in lowercase hex. */
record Checksums(Map<Checksum, String> values) {
    static final Checksums NONE = new Checksums(Map.of());

    private static final Pattern NAMED_VALUE = Pattern.compile("(?i)(?<![^\\s,])(SHA1|MD5):([^\\s,]++)");

    /** Reads ownCloud's form, {@code SHA1:hex MD5:hex}. Other kinds are passed over. */
    static Checksums parse(String text) {
        var values = new EnumMap<Checksum, String>(Checksum.class);
        NAMED_VALUE
                .matcher(text)
                .results()
                .forEach(named -> values.put(
                        Checksum.valueOf(named.group(1).toUpperCase(Locale.ROOT)),
                        named.group(2).toLowerCase(Locale.ROOT)));
        return new Checksums(values);
    }

    static Checksums keptWith(Item file) {
        var values = new EnumMap<Checksum, String>(Checksum.class);
        for (Checksum kind : Checksum.values()) {
            Optional.ofNullable(file.attributes().get(kind.attribute())).ifPresent(hex -> values.put(kind, hex));
        }
        return new Checksums(values);
    }

    boolean isEmpty() {
        return values.isEmpty();
    }

    boolean isComplete() {
        return values.size() == Checksum.values().length;
    }

    boolean contradicts(Checksums other) {
        return values.entrySet().stream()
                .anyMatch(own -> !own.getValue().equals(other.values.getOrDefault(own.getKey(), own.getValue())));
    }

    Map<String, String> attributes() {
        return values.entrySet().stream()
                .collect(Collectors.toMap(own -> own.getKey().attribute(), Map.Entry::getValue));
    }

    Amendment amendment() {
        return new Amendment(null, attributes(), Map.of(), Set.of());
    }

    String format() {
        return values.entrySet().stream()
                .map(own -> own.getKey() + ":" + own.getValue())
                .collect(Collectors.joining(" "));
    }
}
