package angel.node;

import angel.admin.LocalApi;
import angel.admin.Route;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** Reading and changing settings. */
public final class SettingRoutes {
    public static final Route<Query, Value[]> CONFIG = Route.post("config", Query.class, Value[].class);

    /** Without a key, asks for all settings; with a value, sets one. */
    public record Query(@Nullable String key, @Nullable String value) {}

    /** One setting. */
    public record Value(String key, String value, String standard, String meaning) {}

    private final Settings settings;
    private final Runnable changed;
    private final BiConsumer<Setting, String> before;

    /** {@code before} is told each new value first, and may refuse it. */
    SettingRoutes(Settings settings, BiConsumer<Setting, String> before, Runnable changed) {
        this.before = before;
        this.settings = settings;
        this.changed = changed;
    }

    void addTo(LocalApi api) {
        api.on(CONFIG, this::answer);
    }

    private Value[] answer(Query query) {
        Setting asked = query.key() == null ? null : Setting.named(query.key());
        if (asked != null && query.value() != null) {
            before.accept(asked, asked.check(query.value()));
            settings.set(asked, query.value());
            changed.run();
        }
        return settings.read().entrySet().stream()
                .filter(entry -> asked == null || entry.getKey() == asked)
                .map(entry -> new Value(
                        entry.getKey().key(),
                        entry.getValue(),
                        entry.getKey().standard(),
                        entry.getKey().meaning()))
                .toArray(Value[]::new);
    }
}
