package angel.node;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import angel.admin.HistoryRoutes;
import angel.admin.Route;
import angel.base.Folders;
import angel.base.LocalDisk;
import angel.base.TestClock;
import angel.graph.tree.Metadata;
import angel.graph.tree.Precondition;
import angel.graph.tree.TreePath;
import angel.peer.HttpDialer;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Retention and its settings, on a whole node with a clock that the test moves. */
class ExpiryTest {
    @TempDir
    Path folder;

    private final TestClock clock = new TestClock();
    private final Surroundings around =
            new Surroundings(new LocalDisk(), clock, new Random(1), HttpDialer::new, Runnable::run);
    private Home home;
    private Node node;

    @BeforeEach
    void open() throws IOException {
        home = new Home(folder, around.disk());
        Setup.run(home, "a", around, phrase -> {});
        node = new Node(home, around);
        for (String text : List.of("old", "new")) {
            clock.advance(Duration.ofHours(1));
            node.tree()
                    .write(
                            TreePath.parse("/f"),
                            new ByteArrayInputStream(text.getBytes(UTF_8)),
                            Metadata.NONE,
                            Precondition.NONE);
        }
        assertThat(versionsAfter(Duration.ZERO)).isEqualTo(2);
    }

    @AfterEach
    void close() {
        node.close();
    }

    private int versionsAfter(Duration wait) {
        clock.advance(wait);
        node.timers().get("expiry").tick().run();
        return node.api().call(HistoryRoutes.HISTORY, new HistoryRoutes.Query("/f")).length;
    }

    private int versionsAfterDays(int days) {
        IntStream.range(1, days).forEach(day -> versionsAfter(Duration.ofDays(1)));
        return versionsAfter(Duration.ofDays(1));
    }

    private String config(String key, String value) {
        return node.api()
                .call(SettingRoutes.CONFIG, new SettingRoutes.Query(key, value))[0]
                .value();
    }

    private void saveSettings(byte[] bytes) {
        around.disk().replace(folder.resolve("settings.conf"), bytes);
    }

    @Test
    void aVersionExpiresByItselfAfterItsTime() {
        assertThat(versionsAfterDays(7)).isEqualTo(2);
        assertThat(versionsAfterDays(2)).isEqualTo(1);
    }

    @Test
    void aClockThatJumpsYearsAheadAndBackDropsNothing() {
        assertThat(versionsAfter(Duration.ofDays(3650))).isEqualTo(2);
        assertThat(versionsAfter(Duration.ofHours(5))).isEqualTo(2);
        assertThat(versionsAfter(Duration.ofDays(-3650))).isEqualTo(2);
        assertThat(versionsAfterDays(3)).isEqualTo(2);
    }

    @ParameterizedTest
    @ValueSource(ints = {20, 3650})
    void aClockThatJumpsAheadAndStaysThereLeavesEachVersionItsTime(int days) {
        assertThat(versionsAfter(Duration.ofDays(days))).isEqualTo(2);
        assertThat(versionsAfterDays(6)).isEqualTo(2);
        assertThat(versionsAfterDays(2)).isEqualTo(1);
    }

    @Test
    void aFileDeletedWhileTheClockWasYearsBehindIsKeptForItsYear() {
        node.tree().delete(TreePath.parse("/f"), Precondition.NONE);
        versionsAfter(Duration.ofDays(3650));
        assertThat(versionsAfterDays(360)).isPositive();
        assertThatThrownBy(() -> versionsAfterDays(10)).hasMessageContaining("/f");
    }

    @Test
    void aLongerRetentionHoldsEvenIfItsFileIsLostOrEmptied() {
        assertThat(config("history.all", "30 days")).isEqualTo("30d");
        node.close();
        Folders.delete(folder.resolve("settings.conf"));
        node = new Node(home, around);
        assertThat(versionsAfterDays(15)).isEqualTo(2);
        saveSettings(new byte[0]);
        assertThat(versionsAfterDays(15)).isEqualTo(2);
        assertThat(versionsAfterDays(2)).isEqualTo(1);
    }

    @Test
    void aMistakeInTheSettingsNamesItsLineAndStopsExpiry() {
        saveSettings("# mine\nhistory.all = 7\n".getBytes(UTF_8));
        assertThat(versionsAfterDays(20)).isEqualTo(2);
        assertThat(node.api().call(Route.STATUS).warnings())
                .anySatisfy(warning -> assertThat(warning).contains("Line 2", "'7' is not a duration"));
        config("history.all", "7d");
        assertThat(new String(around.disk().readAll(folder.resolve("settings.conf")), UTF_8))
                .isEqualTo("# mine\nhistory.all = 7d\n");
        assertThatThrownBy(() -> config("history.all", "6m")).hasMessageContaining("minutes or months");
        assertThat(config("history.all", "90 minutes")).isEqualTo("90min");
        assertThatThrownBy(() -> config("history.al", "1d")).hasMessageContaining("no setting 'history.al'");
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
    void settingsAreReadAsEditorsSaveThem(String charset) {
        saveSettings("\ufeffHistory.All\u00a0= \"Forever\"  # for now\r\n\r\n"
                .getBytes(java.nio.charset.Charset.forName(charset)));
        assertThat(config("history.all", null)).isEqualTo("forever");
    }
}
