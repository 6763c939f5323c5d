package angel.node;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import angel.admin.Alert;
import angel.admin.Route;
import angel.base.SavedText;
import angel.base.TestClock;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Settings across mistakes, restarts and recoveries. */
class SettingsTest {
    @TempDir
    Path folder;

    private final TestClock clock = new TestClock();

    private static Map<String, String> all(ServedNode node) {
        return Stream.of(node.api().call(SettingRoutes.CONFIG, new SettingRoutes.Query(null, null)))
                .collect(Collectors.toMap(SettingRoutes.Value::key, SettingRoutes.Value::value));
    }

    @Test
    void aMistakeIsAnAlertAndLeavesTheOtherLinesInForceAfterAStart() throws IOException {
        Surroundings around = Surroundings.real();
        Home home = new Home(folder, around.disk());
        Setup.run(home, "laptop", around, shown -> {});
        Files.writeString(folder.resolve("settings.conf"), "peers.address = attic.example.org:1\nhistroy.all = 1d\n");
        try (Node node = new Node(home, around)) {
            assertThat(node.status().alerts()).singleElement().satisfies(alert -> {
                assertThat(alert.kind()).isEqualTo(Alert.Kind.SETTINGS);
                assertThat(alert.message()).contains("Line 2");
            });
            assertThat(node.status().reach().addresses()).contains("attic.example.org:1");
        }
    }

    @Test
    void aRepeatedKeyAndAnotherEncodingAreMistakes() {
        byte[] saved = "history.all = forever\nHistory.All = 1d\nalerts.command = /café\nhistory.all = forever"
                .getBytes(ISO_8859_1);
        SettingsText.Parsed parsed = new SettingsText(SavedText.decode(saved)).parse();
        assertThat(parsed.values()).isEqualTo(Map.of(Setting.HISTORY_ALL, "forever"));
        assertThat(parsed.mistakes()).extracting(SettingsText.Mistake::line).containsExactly(2, 3);
    }

    @Test
    void aRecoveryBringsSettingsBackUnderThoseOfTheNewHome() {
        try (ServedNode friend = new ServedNode(folder.resolve("friend"), "friend", clock);
                ServedNode fresh = new ServedNode(folder.resolve("fresh"), "fresh", clock)) {
            String phrase;
            try (ServedNode old = new ServedNode(folder.resolve("old"), "old", clock)) {
                phrase = String.join(" ", old.phrase.words());
                old.befriend(friend, 1 << 20);
                old.set("history.all", "forever");
                old.set("limit.download", "1MB");
                old.set("alerts.webhook", "http://alerts.invalid/");
                assertThat(old.api().call(Route.SYNC).done()).isTrue();
            }
            fresh.set("limit.download", "50MB");
            Recovery.Result result = fresh.api()
                    .call(
                            Service.RECOVER,
                            new Service.Recover(
                                    phrase, friend.service.listening().peers(), null, null, null, null, null));

            assertThat(all(fresh))
                    .containsEntry("history.all", "forever")
                    .containsEntry("limit.download", "50MB")
                    .containsEntry("alerts.webhook", "off");
            assertThat(result.warnings()).anyMatch(warning -> warning.contains("set alerts.webhook again"));
            assertThat(fresh.api().call(Service.RECOVERY_PROGRESS).result()).isEqualTo(result);
        }
    }
}
