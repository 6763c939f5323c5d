package angel.node.spread;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import angel.node.SettingRoutes;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** Several settings that are changed together. */
class SettingsFormTest extends Circles {
    private SettingRoutes.Value[] all() {
        return owner.api().call(SettingRoutes.CONFIG, new SettingRoutes.Query(null, null));
    }

    private void set(Map<String, String> values, boolean dryRun) {
        owner.api().call(SettingRoutes.SET, new SettingRoutes.Changes(values, dryRun));
    }

    @Test
    void neitherARefusalNorADryRunStoresAValueOrMovesTheKey() throws IOException {
        SettingRoutes.Value[] before = all();
        Path stick = Files.createDirectory(folder.resolve("stick"));

        assertThatThrownBy(() -> set(
                        Map.of("epoch.key-folder", stick.toString(), "history.all", "2d", "escrow.threshold", "2"),
                        false))
                .hasMessageContaining("pair with more friends");
        set(Map.of("epoch.key-folder", stick.toString(), "history.all", "2d"), true);

        assertThat(all()).isEqualTo(before);
        assertThat(stick).isEmptyDirectory();
    }
}
