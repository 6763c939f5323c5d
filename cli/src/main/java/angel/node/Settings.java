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
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;

/**
 * The settings file, which its owner may edit while the node runs. The last one without a mistake is kept in the tree, so
 * that a recovered node does not thin a long history out by the defaults.
 */
final class Settings {
    private static final int MAX_BYTES = 64 << 10;

    /** Whoever had taken over the old machine could have this one run a program, or tell them its folders and friends. */
    static final Set<Setting> NEVER_FROM_THE_TREE = Set.of(Setting.ALERTS_COMMAND, Setting.ALERTS_WEBHOOK);

    private final Disk disk;
    private final Path file;
    private final Tree tree;
    private SettingsText lastText = new SettingsText("");
    private SettingsText.Parsed parsed = lastText.parse();

    Settings(Home home, Tree tree) {
        this.disk = home.disk();
        this.file = home.path().resolve("settings.conf");
        this.tree = tree;
    }

    /** Every setting's value. Throws, naming the line, if the file has a mistake. */
    synchronized Map<Setting, String> read() {
        SettingsText text = text();
        if (!text.equals(lastText)) {
            parsed = text.parse();
            lastText = text;
        }
        if (!parsed.mistakes().isEmpty()) {
            SettingsText.Mistake first = parsed.mistakes().get(0);
            throw new Failure("Line %d of %s: %s".formatted(first.line(), file, first.why()));
        }
        return withDefaults(parsed.values());
    }

    /** For a file with a mistake: its sound lines, over the last settings that had none. */
    synchronized Map<Setting, String> salvage() {
        Map<Setting, String> values = withDefaults(inherited().parse().values());
        try {
            values.putAll(text().parse().values());
        } catch (Failure e) {
            // The status says why the file cannot be read.
        }
        return values;
    }

    private static Map<Setting, String> withDefaults(Map<Setting, String> given) {
        Map<Setting, String> values = new EnumMap<>(Setting.class);
        Arrays.stream(Setting.values()).forEach(setting -> values.put(setting, setting.standard()));
        values.putAll(given);
        return values;
    }

    /** Stores all of the values in one write. */
    synchronized void set(Map<Setting, String> values) {
        SettingsText text = text();
        for (Map.Entry<Setting, String> value : values.entrySet()) {
            text = text.with(value.getKey(), value.getKey().check(value.getValue()));
        }
        save(text.text());
        keepInTree();
    }

    synchronized void keepInTree() {
        SettingsText text = text();
        if (!text.equals(inTree()) && text.parse().mistakes().isEmpty()) {
            tree.note(Notes.SETTINGS, text.text());
        }
    }

    /** Puts a recovered tree's settings under those that this home had already. Returns a warning if some stay behind. */
    synchronized Optional<String> inherit() {
        SettingsText own = inFile();
        Set<Setting> given = own.parse().values().keySet();
        if (!own.text().trim().isEmpty()) {
            save(inherited().without(given).text() + own.text());
        }
        List<String> left = inTree().parse().values().entrySet().stream()
                .filter(line -> NEVER_FROM_THE_TREE.contains(line.getKey()) && !given.contains(line.getKey()))
                .filter(line -> !line.getValue().equals(Setting.OFF))
                .map(line -> line.getKey().key())
                .toList();
        return left.isEmpty()
                ? Optional.empty()
                : Optional.of(
                        "Alerts are no longer sent, since a thief could have set where to: set %s again with 'angel config'."
                                .formatted(String.join(" and ", left)));
    }

    private void save(String text) {
        disk.replace(file, text.getBytes(UTF_8));
    }

    private SettingsText text() {
        SettingsText text = inFile();
        // An empty file is what a crash or an editor leaves, and must not stand for the defaults.
        return text.text().trim().isEmpty() ? inherited() : text;
    }

    private SettingsText inFile() {
        byte[] bytes = disk.exists(file) ? disk.readAll(file) : new byte[0];
        if (bytes.length > MAX_BYTES) {
            throw new Failure(
                    "%s is over %s, so it cannot be settings: delete it.".formatted(file, Sizes.format(MAX_BYTES)));
        }
        return new SettingsText(SavedText.decode(bytes));
    }

    private SettingsText inTree() {
        return new SettingsText(Notes.read(tree, Notes.SETTINGS).orElse(""));
    }

    private SettingsText inherited() {
        return inTree().without(NEVER_FROM_THE_TREE);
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
