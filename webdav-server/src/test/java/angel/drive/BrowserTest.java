package angel.drive;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BrowserTest extends DriveTest {
    @Test
    void reboundNameIsRefusedWithoutAskingForThePassword() throws IOException {
        for (String host :
                List.of("page.example", "page.example:6222", "127.0.0.1.page.example", "localhost.page.example")) {
            Answer stranger = anonymously("GET", "/", "Host: " + host);

            assertThat(stranger.status()).as(host).isEqualTo(403);
            assertThat(stranger.header("WWW-Authenticate")).isNull();
            assertThat(stranger.text()).contains("--drive-host");
            assertThat(put("/file", "planted", "Host: " + host).status()).isEqualTo(403);
        }
        assertThat(membersOf("/")).isEmpty();
    }

    @Test
    void loopbackAndGivenNamesAreServedOnAnyPort() throws IOException {
        serveInstead(new Admission(USER, PASSWORD, List.of("Drive.example"), null));

        for (String host : List.of("LOCALHOST:1", "localhost.", "127.0.0.1:6222", "[::1]:6222", "drive.EXAMPLE:443")) {
            assertThat(send("GET", "/", "Host: " + host).status()).as(host).isEqualTo(200);
        }
        assertThat(send("GET", "/", "Host: other.example").status()).isEqualTo(403);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "Origin: https://page.example",
                "Origin: null",
                "Origin: http://localhost:8080",
                "Sec-Fetch-Site: cross-site",
                "Sec-Fetch-Site: same-site"
            })
    void pageCanNeitherReadNorWriteEvenWithThePassword(String header) throws IOException {
        givenFile("/file", "content");

        assertThat(List.of(
                        send("GET", "/file", header),
                        send("GET", "/missing", header),
                        put("/file", "planted", header),
                        anonymously("OPTIONS", "/file", header, "Access-Control-Request-Method: PUT")))
                .extracting(Answer::status)
                .containsOnly(403);
        assertThat(contentOf("/file")).isEqualTo("content");
    }

    @Test
    void ownerCanTypeTheAddressAndFollowTheLinks() throws IOException {
        givenFile("/file", "content");

        Answer page = send("GET", "/", "Sec-Fetch-Site: none");

        assertThat(page.header("Content-Security-Policy"))
                .contains("allow-same-origin")
                .doesNotContain("allow-scripts");
        assertThat(send("GET", "/file", "Sec-Fetch-Site: same-origin", "Origin: http://localhost")
                        .text())
                .isEqualTo("content");
    }

    @Test
    void storedMarkupIsConfinedInHistoryToo() throws IOException {
        List<String> files = List.of("/page.html", "/picture.svg", "/page.xhtml");
        for (String file : files) {
            givenFile(file, "<script>alert(1)</script>");
        }
        String then = markPointInTime();

        for (String file : files) {
            for (Answer answer : List.of(send("GET", file), send("GET", then + file, "Range: bytes=0-24"))) {
                assertThat(answer.header("Content-Security-Policy"))
                        .contains("sandbox", "default-src 'none'", "frame-ancestors 'none'")
                        .doesNotContain("allow-scripts", "allow-same-origin", "allow-forms");
                assertThat(answer.header("Cross-Origin-Resource-Policy")).isEqualTo("same-origin");
            }
        }
    }
}
