package angel.node;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import angel.base.Disk;
import angel.base.Failure;
import angel.base.SavedText;
import angel.base.Sizes;
import angel.graph.tree.Retention;
import angel.graph.tree.Tree;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * The settings file, {@code key = value} a line, which its owner may edit while the node runs. A copy is kept in the
 * tree, so that a recovered node does not thin a long history out by the defaults.
 */
final class Settings {
    private static final int MAX_BYTES = 64 << 10;
    private static final Pattern LINE = Pattern.compile("([^=]*?)\\s*=\\s*[\"']?(.*?)[\"']?");

    private final Disk disk;
    private final Path file;
    private final Tree tree;

    Settings(Home home, Tree tree) {
        this.disk = home.disk();
        this.file = home.path().resolve("settings.conf");
        this.tree = tree;
    }

    /** Every setting's value. Throws, naming the line, if the file has a mistake. */
    synchronized Map<Setting, String> read() {
        Map<Setting, String> values = new java.util.EnumMap<>(Setting.class);
        Arrays.stream(Setting.values()).forEach(setting -> values.put(setting, setting.standard()));
        List<String> lines = text().lines().toList();
        for (int at = 0; at < lines.size(); at++) {
            try {
                parse(lines.get(at))
                        .ifPresent(
                                line -> values.put(line.getKey(), line.getKey().check(line.getValue())));
            } catch (Failure e) {
                throw new Failure("Line %d of %s: %s".formatted(at + 1, file, e.getMessage()), e);
            }
        }
        return values;
    }

    private static Optional<Map.Entry<Setting, String>> parse(String line) {
        String bare = bare(line);
        if (bare.isEmpty()) {
            return Optional.empty();
        }
        Matcher parts = LINE.matcher(bare);
        if (!parts.matches()) {
            throw new Failure("Write each setting as 'key = value'.");
        }
        return Optional.of(Map.entry(Setting.named(parts.group(1)), parts.group(2)));
    }

    /** Changes one line, and leaves the owner's other lines and comments alone. */
    synchronized void set(Setting setting, String typed) {
        String line = setting.key() + " = " + setting.check(typed);
        Pattern same = Pattern.compile("\\h*" + Pattern.quote(setting.key()) + "\\h*=.*", Pattern.CASE_INSENSITIVE);
        List<String> lines = new ArrayList<>(text().lines()
                .map(old -> same.matcher(old).matches() ? line : old)
                .toList());
        if (!lines.contains(line)) {
            lines.add(line);
        }
        disk.replace(file, (String.join("\n", lines) + "\n").getBytes(UTF_8));
        keepInTree();
    }

    synchronized void keepInTree() {
        String text = text();
        if (!text.equals(Notes.read(tree, Notes.SETTINGS).orElse(""))) {
            tree.note(Notes.SETTINGS, text);
        }
    }

    private String text() {
        byte[] bytes = disk.exists(file) ? disk.readAll(file) : new byte[0];
        if (bytes.length > MAX_BYTES) {
            throw new Failure(
                    "%s is over %s, so it cannot be settings: delete it.".formatted(file, Sizes.format(MAX_BYTES)));
        }
        String text = SavedText.decode(bytes);
        // An empty file is what a crash or an editor leaves, and must not stand for the defaults. The
        // command does not come back, or whoever had taken over the old machine could have this one run a program.
        return text.trim().isEmpty()
                ? withoutCommand(Notes.read(tree, Notes.SETTINGS).orElse(""))
                : text;
    }

    private static String withoutCommand(String text) {
        // Compared as the parser does, so that no other spelling gets through.
        return text.lines()
                .filter(line -> !bare(line)
                        .regionMatches(
                                true,
                                0,
                                Setting.ALERTS_COMMAND.key(),
                                0,
                                Setting.ALERTS_COMMAND.key().length()))
                .map(line -> line + "\n")
                .collect(Collectors.joining());
    }

    private static String bare(String line) {
        return line.replaceFirst("#.*", "").replaceAll("\\h", " ").strip();
    }

    Retention retention() {
        Map<Setting, String> values = read();
        Function<Setting, Duration> span = setting -> Setting.duration(requireNonNull(values.get(setting)));
        return new Retention(
                span.apply(Setting.HISTORY_ALL),
                span.apply(Setting.HISTORY_DAILY),
                span.apply(Setting.HISTORY_MONTHLY),
                span.apply(Setting.HISTORY_DELETED));
    }

    /** A mistake in the file, for the status. */
    Optional<String> trouble() {
        try {
            read();
            return Optional.empty();
        } catch (Failure e) {
            return Optional.of(e.getMessage() + " Until then no history expires.");
        }
    }
}
