package angel.cli;

import angel.node.SettingRoutes;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(name = "config", description = "Show all settings, show one, or change one.")
final class ConfigCommand extends Subcommand {
    @Parameters(index = "0", arity = "0..1", paramLabel = "KEY", description = "Such as history.all.")
    private @Nullable String key;

    @Parameters(index = "1", arity = "0..1", paramLabel = "VALUE", description = "Such as 30d.")
    private @Nullable String value;

    @Override
    int run(Main angel) {
        List<SettingRoutes.Value> settings = List.of(angel.<SettingRoutes.Value[]>withNode(
                node -> node.call(SettingRoutes.CONFIG, new SettingRoutes.Query(key, value))));
        Map<String, String> values = new LinkedHashMap<>();
        settings.forEach(setting -> values.put(setting.key(), setting.value()));
        String all = settings.stream()
                .map(setting -> "%-17s = %-8s # %s".formatted(setting.key(), setting.value(), setting.meaning()))
                .collect(Collectors.joining("\n"));
        angel.output().result(values, key == null ? all : settings.get(0).value());
        return Main.DONE;
    }
}
