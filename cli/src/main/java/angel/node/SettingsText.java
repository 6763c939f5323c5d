package angel.node;

import angel.base.Failure;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** What a file of settings says: {@code key = value} a line, with comments. */
record SettingsText(String text) {
    private static final Pattern LINE = Pattern.compile("([^=]*+)=\\s*+[\"']?(.*?)[\"']?");
    private static final Pattern COMMENT = Pattern.compile("#.*");
    private static final Pattern SPACE = Pattern.compile("\\h");

    /** What is wrong with a line, counted from 1. */
    record Mistake(int line, String why) {}

    /** The values of the lines that are right, and what is wrong with the others. */
    record Parsed(Map<Setting, String> values, List<Mistake> mistakes) {}

    Parsed parse() {
        Parsed parsed = new Parsed(new EnumMap<>(Setting.class), new ArrayList<>());
        List<String> lines = text.lines().toList();
        for (int at = 0; at < lines.size(); at++) {
            try {
                add(bare(lines.get(at)), parsed.values);
            } catch (Failure e) {
                parsed.mistakes.add(new Mistake(at + 1, String.valueOf(e.getMessage())));
            }
        }
        return parsed;
    }

    private static void add(String line, Map<Setting, String> values) {
        if (line.isEmpty()) {
            return;
        }
        Matcher parts = LINE.matcher(line);
        if (!parts.matches()) {
            throw new Failure("Write each setting as 'key = value'.");
        } else if (line.contains("\ufffd")) {
            throw new Failure("It has a letter that cannot be read: save the file as UTF-8.");
        }
        Setting setting = Setting.named(parts.group(1).strip());
        String value = setting.check(parts.group(2));
        if (!value.equals(values.computeIfAbsent(setting, first -> value))) {
            throw new Failure(
                    "An earlier line gives %s another value: delete one of the two.".formatted(setting.key()));
        }
    }

    /** Changes one line, and leaves the owner's other lines and comments alone. */
    SettingsText with(Setting setting, String checked) {
        String line = setting.key() + " = " + checked;
        List<String> lines = new ArrayList<>(text.lines()
                .map(old -> settingOf(old).equals(Optional.of(setting)) ? line : old)
                .toList());
        if (!lines.contains(line)) {
            lines.add(line);
        }
        return new SettingsText(String.join("\n", lines) + "\n");
    }

    SettingsText without(Set<Setting> unwanted) {
        return new SettingsText(text.lines()
                .filter(line -> settingOf(line).filter(unwanted::contains).isEmpty())
                .map(line -> line + "\n")
                .collect(Collectors.joining()));
    }

    /** Read as the parser does, so that no other spelling gets through. */
    private static Optional<Setting> settingOf(String line) {
        Matcher parts = LINE.matcher(bare(line));
        return parts.matches() ? Setting.find(parts.group(1).strip()) : Optional.empty();
    }

    private static String bare(String line) {
        return SPACE.matcher(COMMENT.matcher(line).replaceFirst(""))
                .replaceAll(" ")
                .strip();
    }
}
