package angel.node;

import angel.admin.LocalApi;
import angel.admin.Route;
import java.util.EnumMap;
import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Reading and changing settings. */
public final class SettingRoutes {
    public static final Route<Query, Value[]> CONFIG = Route.post("config", Query.class, Value[].class);
    public static final Route<Changes, Value[]> SET = Route.post("config/set", Changes.class, Value[].class);

    /** Without a key, asks for all settings; with a value, sets one. */
    public record Query(@Nullable String key, @Nullable String value) {}

    /** One setting. */
    public record Value(String key, String value, String standard, String meaning) {}

    /** Several settings by key, to be stored all or none. A dry run only checks them. */
    public record Changes(Map<String, String> values, boolean dryRun) {}

    private final Settings settings;
    private final Tuning tuning;

    SettingRoutes(Settings settings, Tuning tuning) {
        this.settings = settings;
        this.tuning = tuning;
    }

    void addTo(LocalApi api) {
        api.on(CONFIG, this::answer);
        api.on(SET, this::set);
    }

    private Value[] answer(Query query) {
        Setting asked = query.key() == null ? null : Setting.named(query.key());
        if (asked != null && query.value() != null) {
            store(Map.of(asked, checked(asked, query.value())));
        }
        return describe(setting -> asked == null || setting == asked);
    }

    private Value[] set(Changes changes) {
        // A mistake in the file would otherwise be reported after the values were stored.
        settings.read();
        Map<Setting, String> values = new EnumMap<>(Setting.class);
        changes.values.forEach((key, typed) -> {
            Setting setting = Setting.named(key);
            values.put(setting, checked(setting, Objects.requireNonNullElse(typed, "")));
        });
        if (!changes.dryRun && !values.isEmpty()) {
            store(values);
        }
        return describe(values::containsKey);
    }

    private String checked(Setting setting, String typed) {
        String value = setting.check(typed);
        tuning.requirePossible(setting, value);
        return value;
    }

    private void store(Map<Setting, String> values) {
        tuning.prepareFor(values);
        settings.set(values);
        tuning.apply();
    }

    private Value[] describe(Predicate<Setting> isAsked) {
        return settings.read().entrySet().stream()
                .filter(entry -> isAsked.test(entry.getKey()))
                .map(entry -> new Value(
                        entry.getKey().key(),
                        entry.getValue(),
                        entry.getKey().standard(),
                        entry.getKey().meaning()))
                .toArray(Value[]::new);
    }
}
