package angel.drive;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ConditionalRequestTest extends DriveTest {
    private static final String BEFORE = "Wed, 31 Dec 2025 23:59:59 GMT";
    private static final String WRITTEN = "Thu, 01 Jan 2026 00:00:00 GMT";

    private String etag;

    @BeforeEach
    void writeFile() throws IOException {
        store.clock().advance(Duration.ofMillis(500));
        etag = givenFile("/file", "old");
    }

    @ParameterizedTest
    @ValueSource(strings = {"GET", "PUT", "DELETE", "MOVE", "COPY", "PROPFIND"})
    void failedConditionStopsEveryMethod(String method) throws IOException {
        for (String condition : List.of(
                "If-Match: \"other\"", "If-Match: W/" + etag, "If-Unmodified-Since: " + BEFORE, "If: ([\"other\"])")) {
            assertThat(send(method, "/file", condition, "Destination: /moved").status())
                    .as(condition)
                    .isEqualTo(412);
        }

        assertThat(membersOf("/")).containsExactly("/file");
        assertThat(contentOf("/file")).isEqualTo("old");
        assertThat(send(method, "/file", "If-Match: \"a,b\", " + etag, "Destination: /moved")
                        .status())
                .isBetween(200, 207);
    }

    @Test
    void currentCopyIsNotSentAgain() throws IOException {
        for (String condition : List.of(
                "If-None-Match: " + etag,
                "If-None-Match: \"other\", W/" + etag,
                "If-None-Match: *",
                "If-Modified-Since: " + WRITTEN,
                "If-Modified-Since: Thursday, 01-Jan-26 00:00:00 GMT",
                "If-Modified-Since: Thu Jan  1 00:00:00 2026")) {
            Answer answer = send("GET", "/file", condition);

            assertThat(answer.status()).as(condition).isEqualTo(304);
            assertThat(answer.header("ETag")).isEqualTo(etag);
        }
    }

    @Test
    void staleCopyOrUnreadableDateGetsTheFile() throws IOException {
        for (String date : List.of(BEFORE, "yesterday", "", "Thu, 99 Jan 2026 00:00:00 GMT")) {
            assertThat(send("GET", "/file", "If-Modified-Since: " + date).status())
                    .as(date)
                    .isEqualTo(200);
        }
    }

    @Test
    void entityTagOutranksDate() throws IOException {
        assertThat(send("GET", "/file", "If-None-Match: \"other\"", "If-Modified-Since: " + WRITTEN)
                        .status())
                .isEqualTo(200);
        assertThat(send("GET", "/file", "If-Match: " + etag, "If-Unmodified-Since: " + BEFORE)
                        .status())
                .isEqualTo(200);
    }

    @Test
    void rangeIsSentOnlyOfTheVersionThatTheClientHas() throws IOException {
        for (String current : List.of(etag, WRITTEN)) {
            assertThat(send("GET", "/file", "Range: bytes=1-", "If-Range: " + current)
                            .text())
                    .isEqualTo("ld");
        }
        for (String other : List.of("\"other\"", "W/" + etag, BEFORE)) {
            assertThat(send("GET", "/file", "Range: bytes=1-", "If-Range: " + other)
                            .text())
                    .isEqualTo("old");
        }
    }

    @Test
    void starAsksWhetherTheFileExists() throws IOException {
        assertThat(put("/file", "x", "If-None-Match: *").status()).isEqualTo(412);
        assertThat(put("/new", "x", "If-Match: *").status()).isEqualTo(412);
        assertThat(put("/new", "x", "If-None-Match: *").status()).isEqualTo(201);
        assertThat(put("/file", "x", "If-Match: *").status()).isEqualTo(204);
    }

    @Test
    void unquotedJunkMatchesNothing() throws IOException {
        assertThat(put("/file", "new", "If-None-Match: JoplinIgnore-123").status())
                .isEqualTo(204);
    }

    @Test
    void conditionIsCheckedAgainWhenASlowUploadEnds() throws IOException {
        try (Connection slow = beginUpload("/file", 4, "If-Match: " + etag)) {
            givenFile("/file", "quick");
            slow.send("slow");

            assertThat(slow.answer().status()).isEqualTo(412);
        }
        assertThat(contentOf("/file")).isEqualTo("quick");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            ([ETAG])                                  | 200
            (Not [ETAG])                              | 412
            (["x"]) ([ETAG])                          | 200
            (["x"] [ETAG])                            | 412
            ([W/ETAG])                                | 412
            (not<DAV:no-lock>[ETAG])                  | 200
            (<DAV:no-lock>)                           | 412
            (Not ["a)]>"])                            | 200
            <http://elsewhere/file> (["x"]) ([ETAG])  | 200
            </missing> ([ETAG])                       | 412
            </missing> ([ETAG]) </file> ([ETAG])      | 200
            </missing> (Not [ETAG])                   | 200
            ()                                        | 400
            ([ETAG]                                   | 400
            </file>                                   | 400
            (<unclosed)                               | 400
            ([ETAG]) junk                             | 400
            """)
    void ifHeaderHoldsWhenAnyListDoes(String header, int status) throws IOException {
        assertThat(send("GET", "/file", "If: " + header.replace("ETAG", etag)).status())
                .isEqualTo(status);
    }
}
