package angel.node;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import angel.admin.Alert;
import angel.admin.BackupRoutes;
import angel.admin.Route;
import angel.admin.Status;
import angel.base.Programs;
import angel.base.TestClock;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class AlertTest {
    private static final String ODD_NAME = "$(touch x) \"a\\b\"";

    @TempDir
    Path folder;

    private final TestClock clock = new TestClock();

    private static List<Alert.Kind> kinds(ServedNode node) {
        Status status = node.api().call(Route.STATUS);
        assertThat(status.healthy() && !status.alerts().isEmpty()).isFalse();
        return status.alerts().stream().map(Alert::kind).toList();
    }

    @Test
    void alertsAreRaisedWhenTheyAreDueAndNoSooner() throws IOException {
        try (ServedNode owner = new ServedNode(folder.resolve("owner"), "laptop", clock)) {
            try (ServedNode host = new ServedNode(folder.resolve("host"), ODD_NAME, clock)) {
                clock.advance(Duration.ofDays(30));
                byte[] noise = new byte[950_000];
                new Random(1).nextBytes(noise);
                owner.put("/f", noise);
                assertThat(kinds(owner)).doesNotContain(Alert.Kind.UNVERIFIED);
                owner.befriend(host, 1 << 20);
                Route.Synced synced = owner.api().call(Route.SYNC);
                assertThat(synced.done()).as("%s", synced).isTrue();
                assertThat(kinds(owner)).containsExactly(Alert.Kind.QUOTA);
                assertThat(kinds(host)).containsExactly(Alert.Kind.QUOTA);
                assertThat(owner.send("GET", "/metrics", new byte[0], "Authorization", owner.bearer())
                                .body())
                        .asString(UTF_8)
                        .contains(
                                "angel_alerts{kind=\"quota\"} 1\n",
                                "angel_friend_complete{friend=\"$(touch x) \\\"a\\\\b\\\"\"} 1\n");
            }
            clock.advance(Duration.ofDays(2));
            assertThat(kinds(owner)).containsExactly(Alert.Kind.QUOTA);
            clock.advance(Duration.ofDays(2));
            assertThat(kinds(owner)).containsExactly(Alert.Kind.UNVERIFIED, Alert.Kind.QUOTA);

            Path source = Files.createDirectory(folder.resolve("source"));
            owner.api().call(BackupRoutes.ADD, new BackupRoutes.Add(source.toString(), "/b", null, null, false));
            Files.delete(source);
            owner.api().call(BackupRoutes.RUN, new BackupRoutes.Run(null, false));
            assertThat(kinds(owner)).contains(Alert.Kind.BACKUP);
        }
    }

    @Test
    void eachChannelHearsOnceThenDailyThenOfTheEndAndOneThatFailsIsTriedAgain() throws IOException {
        Path log = folder.resolve("log");
        Path program = Files.writeString(
                folder.resolve("tell me"),
                "#!%s\n{ echo $ANGEL_ALERT $ANGEL_RESOLVED; cat; } >> '%s'\n".formatted(Programs.require("sh"), log));
        Files.setPosixFilePermissions(program, PosixFilePermissions.fromString("rwx------"));
        List<String> posted = new CopyOnWriteArrayList<>();
        HttpServer hook = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        hook.createContext("/", exchange -> {
            posted.add(new ObjectMapper()
                    .readTree(exchange.getRequestBody())
                    .get("text")
                    .asText());
            exchange.sendResponseHeaders(posted.size() == 1 ? 500 : 204, -1);
            exchange.close();
        });
        hook.start();
        try {
            Notifier notifier = new Notifier(() -> "laptop", clock);
            notifier.apply(Map.of(
                    Setting.ALERTS_COMMAND,
                    program.toString(),
                    Setting.ALERTS_WEBHOOK,
                    "http://127.0.0.1:%s/secret".formatted(hook.getAddress().getPort()))::get);
            List<Alert> raised = List.of(new Alert(Alert.Kind.AUDIT, "id", ODD_NAME));

            notifier.tell(raised);
            assertThat(notifier.warnings())
                    .singleElement()
                    .asString()
                    .contains("status 500")
                    .doesNotContain("secret");
            for (Duration pause :
                    List.of(Duration.ofMinutes(1), Duration.ofMinutes(5), Duration.ofHours(1), Duration.ofDays(1))) {
                clock.advance(pause);
                notifier.tell(raised);
            }
            notifier.tell(List.of());
            notifier.tell(List.of());

            assertThat(notifier.warnings()).isEmpty();
            String text = "Angel on laptop: " + ODD_NAME;
            assertThat(posted).containsExactly(text, text, text, "Angel on laptop: this is over. " + ODD_NAME);
            List<String> lines = Files.readAllLines(log);
            assertThat(lines)
                    .filteredOn(line -> !line.startsWith("{"))
                    .containsExactly("audit false", "audit false", "audit true");
            assertThat(new ObjectMapper().readTree(lines.get(1)).get("message").asText())
                    .isEqualTo(ODD_NAME);
        } finally {
            hook.stop(0);
        }
    }

    @Test
    void theCommandDoesNotComeBackFromTheTree() throws IOException {
        try (ServedNode node = new ServedNode(folder.resolve("home"), "laptop", clock)) {
            node.set("history.all", "30d");
            node.set("alerts.command", "/bin/false");
            Files.delete(node.home.path().resolve("settings.conf"));

            assertThat(node.api().call(SettingRoutes.CONFIG, new SettingRoutes.Query(null, null)))
                    .extracting(setting -> setting.key() + "=" + setting.value())
                    .contains("history.all=30d", "alerts.command=off");
        }
    }
}
