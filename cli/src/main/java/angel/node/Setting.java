package angel.node;

import angel.base.Durations;
import angel.base.Failure;
import angel.base.Texts;
import angel.graph.tree.Retention;
import java.time.Duration;
import java.util.Arrays;

/** Everything that {@code angel config} can set. */
enum Setting {
    HISTORY_ALL("history.all", Retention.DEFAULT.all(), "How long every version is kept."),
    HISTORY_DAILY("history.daily", Retention.DEFAULT.daily(), "How long each day's last version is kept."),
    HISTORY_MONTHLY("history.monthly", Retention.DEFAULT.monthly(), "How long each month's last version is kept."),
    HISTORY_DELETED("history.deleted", Retention.DEFAULT.deleted(), "How long a deleted file's last version is kept.");

    private static final String FOREVER = "forever";

    private final String key;
    private final String standard;
    private final String meaning;

    Setting(String key, Duration standard, String meaning) {
        this.key = key;
        this.standard = Durations.format(standard);
        this.meaning = meaning;
    }

    static Setting named(String key) {
        return Arrays.stream(values())
                .filter(setting -> setting.key.equalsIgnoreCase(key))
                .findFirst()
                .orElseThrow(() -> new Failure("There is no setting '%s': 'angel config' lists them all."
                        .formatted(Texts.printable(key, 60))));
    }

    String key() {
        return key;
    }

    String standard() {
        return standard;
    }

    String meaning() {
        return meaning;
    }

    /** The value as it is stored and shown. Throws if it is not one that this setting takes. */
    String check(String typed) {
        return typed.strip().equalsIgnoreCase(FOREVER) ? FOREVER : Durations.format(Durations.parse(typed));
    }

    static Duration duration(String checked) {
        return Durations.parse(checked.equals(FOREVER) ? "1000y" : checked);
    }
}
