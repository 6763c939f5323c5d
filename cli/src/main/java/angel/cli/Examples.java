package angel.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.UsageMessageSpec;

/** The examples that end each command's help. They are in {@code examples.txt}, under the command's name in brackets. */
final class Examples {
    private Examples() {}

    static void addTo(CommandLine angel) {
        Map<String, CommandLine.IHelpSectionRenderer> sections = new LinkedHashMap<>(angel.getHelpSectionMap());
        sections.put(UsageMessageSpec.SECTION_KEY_FOOTER, help -> {
            List<String> lines = of(help.commandSpec());
            return help.footer()
                    + (lines.isEmpty()
                            ? ""
                            : lines.stream()
                                    .map(line -> "  " + line + System.lineSeparator())
                                    .collect(Collectors.joining("", "%nExamples:%n".formatted(), "")));
        });
        angel.setHelpSectionMap(sections);
    }

    /** A group without examples of its own shows the first of each of its commands. */
    static List<String> of(CommandSpec command) {
        List<String> own = text().lines()
                .dropWhile(line -> !line.equals("[" + command.qualifiedName() + "]"))
                .skip(1)
                .takeWhile(line -> !line.isEmpty())
                .toList();
        return own.isEmpty()
                ? command.subcommands().values().stream()
                        .flatMap(below -> of(below.getCommandSpec()).stream().limit(1))
                        .toList()
                : own;
    }

    private static String text() {
        try (InputStream in = requireNonNull(Examples.class.getResourceAsStream("examples.txt"))) {
            return new String(in.readAllBytes(), UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
