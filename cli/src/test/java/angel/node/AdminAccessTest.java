package angel.node;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import angel.admin.FileRoutes;
import angel.admin.Json;
import angel.admin.Route;
import angel.admin.Transfers;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.time.Duration;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Who gets through the admin port. */
class AdminAccessTest extends WithServedNode {
    private static final byte[] NOTHING = {};

    private int status(String method, String path, String... headers) {
        return node.send(method, path, NOTHING, headers).statusCode();
    }

    private HttpResponse<byte[]> signIn(String link) {
        return node.send(
                "POST",
                "/session",
                Json.format(Map.of("code", link.replaceFirst(".*code=", ""))).getBytes(UTF_8));
    }

    private String session(String link) throws IOException {
        return "Bearer "
                + new ObjectMapper().readTree(signIn(link).body()).get("token").asText();
    }

    /** The JDK's client does not let a caller choose the Host header. */
    private String rebound(String method, String path) throws IOException {
        try (Socket socket = new Socket(
                InetAddress.getLoopbackAddress(), node.service.listening().uiPort())) {
            socket.getOutputStream()
                    .write(
                            "%s %s HTTP/1.1\r\nHost: 127.0.0.1.example.org:6223\r\nAuthorization: %s\r\nConnection: close\r\n\r\n"
                                    .formatted(method, path, node.bearer())
                                    .getBytes(UTF_8));
            return new String(socket.getInputStream().readAllBytes(), UTF_8);
        }
    }

    @Test
    void everyRouteRefusesAMissingTokenTheDrivesPasswordAndAForeignOrigin() throws IOException {
        String password = node.api().call(Route.DRIVE).password();
        String basic = "Basic " + Base64.getEncoder().encodeToString(("angel:" + password).getBytes(UTF_8));
        String monitor = "Bearer "
                + Files.readString(node.home.path().resolve("keys/metrics-token"))
                        .strip();
        List<String> calls = Stream.concat(
                        Declared.routes().map(route -> route.method() + " " + route.path()),
                        Stream.of("PUT /api/files/content", "GET /metrics", "DELETE /session"))
                .toList();
        assertThat(calls)
                .contains("POST /api/erase", "POST /api/recover", "POST /api/setup/phrase", "POST /api/sign-in-links");

        for (String call : calls) {
            String method = call.substring(0, call.indexOf(' '));
            String path = call.substring(call.indexOf(' ') + 1);
            assertThat(status(method, path)).as(call).isEqualTo(401);
            for (String wrong : List.of(basic, "Bearer " + password, "Bearer ", "Bearer null")) {
                assertThat(status(method, path, "Authorization", wrong))
                        .as(call)
                        .isEqualTo(401);
            }
            assertThat(status(method, path, "Authorization", monitor))
                    .as(call)
                    .isEqualTo(path.equals("/metrics") ? 200 : 401);
            for (String origin : List.of("https://example.org", "null", "http://127.0.0.1:1")) {
                assertThat(status(method, path, "Authorization", node.bearer(), "Origin", origin))
                        .as(call)
                        .isEqualTo(403);
            }
            assertThat(status(method, path, "Authorization", node.bearer(), "Sec-Fetch-Site", "same-site"))
                    .as(call)
                    .isEqualTo(403);
            assertThat(rebound(method, path)).as(call).startsWith("HTTP/1.1 403");
        }
        assertThat(rebound("GET", "/")).startsWith("HTTP/1.1 403");
    }

    @Test
    void aLinkSignsInOnceAndSoonAndASessionEnds() throws IOException {
        String link = node.service.signInLink().url();
        String late = node.service.signInLink().url();
        String first = session(link);
        String second = session(node.service.signInLink().url());
        assertThat(signIn(link).statusCode()).isEqualTo(401);
        assertThat(Files.readString(node.home.path().resolve("sessions.json")))
                .doesNotContain(first.substring("Bearer ".length()));

        assertThat(status("DELETE", "/session", "Authorization", first)).isEqualTo(200);
        node.clock.advance(Duration.ofMinutes(11));
        assertThat(signIn(late).statusCode()).isEqualTo(401);
        assertThat(status("GET", "/api/status", "Authorization", first)).isEqualTo(401);
        assertThat(status("GET", "/api/status", "Authorization", second)).isEqualTo(200);
        node.clock.advance(Duration.ofDays(30));
        assertThat(status("GET", "/api/status", "Authorization", second)).isEqualTo(401);
    }

    @Test
    void aDownloadWorksOnceAndIsNeverShownAsAPage() {
        node.put("/a \"b\"; 100%.html", "<script>alert(1)</script>".getBytes(UTF_8));
        String url = node.api()
                .call(Transfers.TICKET, new FileRoutes.Place("/a \"b\"; 100%.html", null))
                .url();
        assertThat(status("GET", url, "Sec-Fetch-Site", "cross-site")).isEqualTo(403);

        HttpResponse<byte[]> response = node.send("GET", url, NOTHING);

        assertThat(response.body()).asString(UTF_8).isEqualTo("<script>alert(1)</script>");
        assertThat(response.headers().allValues("Content-Type")).containsExactly("application/octet-stream");
        assertThat(response.headers().allValues("Content-Disposition"))
                .containsExactly("attachment; filename*=UTF-8''a%20%22b%22%3B%20100%25.html");
        assertThat(status("GET", url)).isEqualTo(401);
    }

    @Test
    void thePageComesFromTheJarUnderAStrictPolicy() {
        for (String path : List.of("/", "/api/status")) {
            assertThat(node.send("GET", path, NOTHING)
                            .headers()
                            .firstValue("Content-Security-Policy")
                            .orElseThrow())
                    .contains("default-src 'none'", "frame-ancestors 'none'")
                    .doesNotContain("unsafe", "*");
        }
        assertThat(status("GET", "/app.js")).isEqualTo(200);
        assertThat(status("GET", "/page/../Access.class")).isIn(400, 404);
    }
}
