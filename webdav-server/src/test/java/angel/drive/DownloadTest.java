package angel.drive;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.OutputStream;
import java.net.SocketException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class DownloadTest extends DriveTest {
    private static final String DIGITS = "0123456789";

    @Test
    void readersThatDoNotReadShutOutNobodyAndThoseThatWaitAreServedLater() throws IOException {
        int length = 12 << 20;
        sendBody("PUT", "/large", noise(length));
        givenFile("/small", DIGITS);
        var readers = new ArrayList<Connection>();
        for (int i = 0; i < Limits.THREADS + 1; i++) {
            readers.add(connect());
            readers.get(i).begin("GET", "/large");
            if (i < Limits.TRANSFERS_ONE_WAY) {
                assertThat(readers.get(i).answerHead().status()).isEqualTo(200);
            }
        }

        assertThat(contentOf("/small")).isEqualTo(DIGITS);
        assertThat(send("GET", "/large", "Range: bytes=5-9").status()).isEqualTo(206);
        assertThat(send("PROPFIND", "/", "Depth: 1").status()).isEqualTo(207);
        assertThat(put("/new", "new").status()).isEqualTo(201);

        // The last needs the turn of one that leaves.
        Connection last = readers.remove(readers.size() - 1);
        for (Connection reader : readers) {
            reader.close();
        }
        try (last) {
            assertThat(last.readBody(last.answerHead(), OutputStream.nullOutputStream()))
                    .isEqualTo(length);
        }
    }

    @Test
    void headDescribesWhatGetSends() throws IOException {
        givenFile("/notes.txt", DIGITS);

        for (String method : List.of("GET", "HEAD")) {
            assertThat(send(method, "/notes.txt").headers())
                    .containsEntry("Content-Length", "10")
                    .containsEntry("Content-Type", "text/plain")
                    .containsEntry("Last-Modified", "Thu, 01 Jan 2026 00:00:00 GMT")
                    .containsEntry("Accept-Ranges", "bytes");
        }
    }

    @ParameterizedTest
    @CsvSource({
        "2-4, 234, 2-4",
        "7-, 789, 7-9",
        "-3, 789, 7-9",
        "-30, 0123456789, 0-9",
        "8-10, 89, 8-9",
        "9-9, 9, 9-9",
        "8-99999999999999999999, 89, 8-9",
        "'50-60, 0-0', 0, 0-0"
    })
    void rangeIsCutToTheFile(String range, String content, String sent) throws IOException {
        givenFile("/file", DIGITS);

        Answer answer = send("GET", "/file", "Range: bytes=" + range);

        assertThat(answer.status()).isEqualTo(206);
        assertThat(answer.text()).isEqualTo(content);
        assertThat(answer.header("Content-Range")).isEqualTo("bytes " + sent + "/10");
    }

    @ParameterizedTest
    @ValueSource(strings = {"10-", "10-20", "-0", "99999999999999999999-"})
    void rangeBeyondTheEndIsUnsatisfiable(String range) throws IOException {
        givenFile("/file", DIGITS);

        Answer answer = send("GET", "/file", "Range: bytes=" + range);

        assertThat(answer.status()).isEqualTo(416);
        assertThat(answer.header("Content-Range")).isEqualTo("bytes */10");
    }

    @ParameterizedTest
    @ValueSource(strings = {"bytes=5-2", "bytes=a-b", "bytes=-", "bytes=", "bytes=1-2-3", "lines=1-2", "bytes=0-,0-"})
    void malformedOrRepeatedRangeGetsTheWholeFile(String range) throws IOException {
        givenFile("/file", DIGITS);

        Answer answer = send("GET", "/file", "Range: " + range);

        assertThat(answer.status()).isEqualTo(200);
        assertThat(answer.text()).isEqualTo(DIGITS);
    }

    @Test
    void tooManyRangesGetTheWholeFile() throws IOException {
        givenFile("/file", DIGITS.repeat(100));

        assertThat(send("GET", "/file", "Range: bytes=" + "1-1,".repeat(Limits.RANGES))
                        .status())
                .isEqualTo(206);
        assertThat(send("GET", "/file", "Range: bytes=" + "1-1,".repeat(Limits.RANGES + 1))
                        .status())
                .isEqualTo(200);
    }

    @Test
    void emptyFileIgnoresARange() throws IOException {
        givenFile("/empty", "");

        assertThat(send("GET", "/empty", "Range: bytes=0-").status()).isEqualTo(200);
    }

    @Test
    void severalRangesComeAsPartsInTheOrderAskedFor() throws IOException {
        givenFile("/file.txt", DIGITS);

        Answer answer = send("GET", "/file.txt", "Range: bytes=-2, 0-1");

        String boundary = answer.header("Content-Type").replace("multipart/byteranges; boundary=", "");
        assertThat(answer.status()).isEqualTo(206);
        assertThat(answer.text().replace(boundary, "B"))
                .isEqualTo("\r\n--B\r\nContent-Type: text/plain\r\nContent-Range: bytes 8-9/10\r\n\r\n89"
                        + "\r\n--B\r\nContent-Type: text/plain\r\nContent-Range: bytes 0-1/10\r\n\r\n01\r\n--B--\r\n");
    }

    @Test
    void rangeMaySpanBlocks() throws IOException {
        byte[] content = noise(7_000_000);
        sendBody("PUT", "/file", content);

        assertThat(send("GET", "/file", "Range: bytes=1234567-6543210").body())
                .isEqualTo(Arrays.copyOfRange(content, 1_234_567, 6_543_211));
    }

    @Test
    void downloadKeepsToItsVersionWhileTheFileIsReplaced() throws IOException {
        byte[] content = noise(12_000_000);
        sendBody("PUT", "/file", content);
        var received = new ByteArrayOutputStream(content.length);

        try (Connection connection = connect()) {
            connection.begin("GET", "/file");
            Answer head = connection.answerHead();
            givenFile("/file", "new");
            connection.readBody(head, received);
        }

        assertThat(received.toByteArray()).isEqualTo(content);
    }

    @Test
    void damagedBlockBreaksTheConnectionInsteadOfEndingTheBody() throws IOException {
        sendBody("PUT", "/file", noise(12_000_000));
        damageMiddleOfPacks();

        try (Connection connection = connect()) {
            connection.begin("GET", "/file");
            Answer head = connection.answerHead();

            assertThat(head.header("Content-Length")).isEqualTo("12000000");
            assertThatThrownBy(() -> connection.readBody(head, OutputStream.nullOutputStream()))
                    .isInstanceOfAny(EOFException.class, SocketException.class);
        }
    }

    @Test
    void damagedFirstBlockIsAnErrorStatus() throws IOException {
        sendBody("PUT", "/file", noise(100_000));
        damageMiddleOfPacks();

        Answer answer = send("GET", "/file");

        assertThat(answer.status()).isEqualTo(503);
        assertThat(answer.header("ETag")).isNull();
        assertThat(answer.text()).hasLineCount(1);
    }

    @Test
    void storedPageCannotRunScripts() throws IOException {
        givenFile("/page.html", "<script>alert(1)</script>");

        Answer answer = send("GET", "/page.html");

        assertThat(answer.header("Content-Security-Policy"))
                .startsWith("sandbox")
                .doesNotContain("allow-scripts");
        assertThat(answer.header("X-Content-Type-Options")).isEqualTo("nosniff");
    }

    @Test
    void folderIsAPageOfLinksInWhichNamesStayText() throws IOException {
        givenFolder("/%3Ci%3E");
        givenFile("/%3Ci%3E/%22%3E%3Cb%3E%26", "");

        assertThat(send("HEAD", "/%3Ci%3E").status()).isEqualTo(200);
        assertThat(contentOf("/%3Ci%3E"))
                .contains("<h1>/&lt;i&gt;</h1>", "<a href=\"/%3Ci%3E/%22%3E%3Cb%3E%26\">\"&gt;&lt;b&gt;&amp;</a>");
    }
}
