package angel.drive;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.URLEncoder;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class NamesTest extends DriveTest {
    @ParameterizedTest
    @ValueSource(
            strings = {
                "100%",
                "%41",
                "%2F",
                "a#b",
                "what?",
                "R&D",
                "[1]",
                "a+b",
                "a;b=c",
                ";",
                "..;x",
                "back\\slash",
                " two  spaces ",
                "😀 ü 日本",
                "<a>\"'",
                "]]>",
                "Icon\r",
                "line\nbreak",
                "DavWWWRoot",
                "WEB-INF",
                ".~lock.a#",
                "~$doc",
                "...",
                "*"
            })
    void oddNameSurvivesEveryMethod(String name) throws IOException {
        String encoded = URLEncoder.encode(name, UTF_8)
                .replace("+", "%20")
                .replace("*", "%2A")
                .replace("%7E", "~");
        String file = "/" + encoded + "/" + encoded;
        givenFolder("/" + encoded);
        givenFile("/plain", "content");

        assertThat(send("MOVE", "/plain", "Destination: http://localhost" + file)
                        .status())
                .isEqualTo(201);

        Answer listing = send("PROPFIND", "/" + encoded, "Depth: 1");
        assertThat(listing.davTexts("href")).containsExactly("/" + encoded + "/", file);
        assertThat(listing.davTexts("displayname")).containsExactly(name, name);
        assertThat(contentOf(file)).isEqualTo("content");
        String token = lock(file, "exclusive").header("Lock-Token");
        assertThat(send("DELETE", file, "If: <" + file + "> (" + token + ")").status())
                .isEqualTo(204);
        assertThat(membersOf("/" + encoded)).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({
        "/a+b, /a%2Bb",
        "/a;b=c, /a%3Bb%3Dc",
        "/;a, /%3Ba",
        "/[1]&, /%5B1%5D%26",
        "/ü😀, /%C3%BC%F0%9F%98%80",
        "/%c3%bc, /%C3%BC",
        "//a, /a"
    })
    void characterLeftUnencodedStandsForItself(String sent, String listed) throws IOException {
        givenFile(sent, "content");

        assertThat(membersOf("/")).containsExactly(listed);
    }

    @Test
    void composedAndDecomposedSpellingsAreOneName() throws IOException {
        givenFile("/caf%C3%A9", "composed");

        assertThat(put("/cafe%CC%81", "decomposed").status()).isEqualTo(204);
        assertThat(contentOf("/caf%C3%A9")).isEqualTo("decomposed");
        lock("/caf%C3%A9", "exclusive");
        assertThat(put("/cafe%CC%81", "locked").status()).isEqualTo(423);
    }

    @Test
    void controlCharacterInANameDoesNotSpoilTheListing() throws IOException {
        givenFile("/bell%07", "content");

        assertThat(membersOf("/")).containsExactly("/bell%07");
    }

    @ParameterizedTest
    @ValueSource(strings = {"/%FF", "/%C3", "/a%00", "/a%2Fb", "/100%", "/%zz", "/."})
    void impossibleNameIsRefusedInOneSentence(String target) throws IOException {
        Answer answer = put(target, "content");

        assertThat(answer.status()).isEqualTo(400);
        assertThat(answer.text()).hasLineCount(1);
        assertThat(membersOf("/")).isEmpty();
    }

    @Test
    void rawByteThatIsNotUtf8IsRefused() throws IOException {
        try (Connection connection = connect()) {
            connection.send("PUT /café.txt HTTP/1.1\r\nHost: localhost\r\n%s\r\n\r\n"
                    .formatted(basic(USER, PASSWORD))
                    .getBytes(ISO_8859_1));

            assertThat(connection.answer().status()).isEqualTo(400);
        }
    }
}
