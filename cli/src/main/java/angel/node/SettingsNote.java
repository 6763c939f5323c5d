package angel.node;

import angel.graph.tree.SetupNote;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The settings, as a merge sees them. Of two retentions it keeps the longer. */
record SettingsNote(Settings settings) implements SetupNote {
    static final List<Setting> RETENTION =
            List.of(Setting.HISTORY_ALL, Setting.HISTORY_DAILY, Setting.HISTORY_MONTHLY, Setting.HISTORY_DELETED);

    @Override
    public String key() {
        return Notes.SETTINGS;
    }

    @Override
    public Map<String, Object> items(String note) {
        return new SettingsText(note)
                .without(Settings.NEVER_FROM_THE_TREE).parse().values().entrySet().stream()
                        .collect(Collectors.toMap(line -> line.getKey().key(), Map.Entry::getValue));
    }

    @Override
    public boolean protectsMore(String item, @Nullable Object one, @Nullable Object other) {
        Setting setting = Setting.named(item);
        return RETENTION.contains(setting)
                && Setting.duration(text(setting, one)).compareTo(Setting.duration(text(setting, other))) > 0;
    }

    @Override
    public void take(String item, Theirs theirs) {
        Setting setting = Setting.named(item);
        settings.set(Map.of(setting, text(setting, theirs.value())));
    }

    private static String text(Setting setting, @Nullable Object value) {
        return value instanceof String given ? given : setting.standard();
    }
}
