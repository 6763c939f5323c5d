package angel.autostart;

import angel.base.Failure;
import angel.graph.backup.LocalNames;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Stream;

/** What a service runs: a launcher by its absolute path, with arguments and variables. */
public record Launch(String launcher, List<String> arguments, SortedMap<String, String> environment) {
    /** A service manager reads no shell profile, and these decide which Java the launcher finds and how it runs. */
    private static final List<String> PASSED_ON = List.of("ANGEL_OPTS", "JAVA_HOME", "PATH");

    public Launch {
        Stream.of(List.of(launcher), arguments, environment.values())
                .flatMap(texts -> texts.stream())
                .forEach(Launch::requireText);
    }

    /** Keeps of the user's {@code environment} what the launcher needs. */
    public static Launch of(String launcher, List<String> arguments, Map<String, String> environment) {
        SortedMap<String, String> kept = new TreeMap<>();
        // The launcher splits the options at any white space, line breaks too.
        PASSED_ON.forEach(name -> {
            String value = environment.getOrDefault(name, "");
            if (!value.isBlank()) {
                kept.put(name, name.equals("ANGEL_OPTS") ? value.replaceAll("\\s+", " ") : value);
            }
        });
        return new Launch(launcher, List.copyOf(arguments), kept);
    }

    private static void requireText(String text) {
        if (text.codePoints()
                .anyMatch(each -> Character.isISOControl(each) || Character.getType(each) == Character.SURROGATE)) {
            throw new Failure(
                    "'%s' has a control character or a byte that is not UTF-8, which a service's file cannot hold: rename it."
                            .formatted(LocalNames.shown(text)));
        }
    }
}
