package angel.drive;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.zip.CRC32;
import java.util.zip.CheckedOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class UploadTest extends DriveTest {
    @Test
    void acknowledgedUploadIsThereAfterARestart() throws IOException {
        byte[] content = noise(5_000_001);

        Answer created = sendBody("PUT", "/file", content);
        restart();

        Answer read = send("GET", "/file");
        assertThat(created.status()).isEqualTo(201);
        assertThat(read.body()).isEqualTo(content);
        assertThat(read.header("ETag")).isEqualTo(created.header("ETag"));
    }

    @Test
    void fileLargerThanTheHeapGoesInAndComesOut() throws IOException {
        byte[] piece = noise(1 << 20);
        int pieces = (int) (Runtime.getRuntime().maxMemory() / piece.length) + 16;
        var sent = new CRC32();
        var received = new CheckedOutputStream(OutputStream.nullOutputStream(), new CRC32());
        var random = new SplittableRandom(1);

        try (Connection connection = connect()) {
            connection.begin("PUT", "/large", "Content-Length: " + (long) pieces * piece.length);
            for (int i = 0; i < pieces; i++) {
                random.nextBytes(piece);
                sent.update(piece);
                connection.send(piece);
            }
            assertThat(connection.answer().status()).isEqualTo(201);
            connection.begin("GET", "/large");
            connection.readBody(connection.answerHead(), received);
        }

        assertThat(received.getChecksum().getValue()).isEqualTo(sent.getValue());
    }

    @Test
    void uploadWithoutALengthOrABodyIsAnEmptyFile() throws IOException {
        assertThat(send("PUT", "/empty").status()).isEqualTo(201);
        assertThat(contentOf("/empty")).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"application/x-www-form-urlencoded", "multipart/form-data; boundary=b"})
    void bodyTypedAsAFormIsStoredAsItIs(String type) throws IOException {
        String body = "--b\r\nContent-Disposition: form-data; name=\"f\"; filename=\"f\"\r\n\r\na=1&b=2\r\n--b--\r\n";

        assertThat(put("/form", body, "Content-Type: " + type).status()).isEqualTo(201);
        assertThat(contentOf("/form")).isEqualTo(body);
    }

    @ParameterizedTest
    @CsvSource({"Content-Length: 100, part", "Transfer-Encoding: chunked, '4\r\npart\r\n'"})
    void cutOffUploadLeavesTheOldContent(String framing, String sent) throws IOException {
        givenFile("/file", "old");

        for (String target : List.of("/file", "/new")) {
            try (Connection connection = connect()) {
                connection.begin("PUT", target, framing);
                connection.send(sent);
                connection.stopSending();
                assertThat(connection.answer().status()).isEqualTo(400);
            }
        }

        assertThat(contentOf("/file")).isEqualTo("old");
        assertThat(membersOf("/")).containsExactly("/file");
    }

    @ParameterizedTest
    @CsvSource({"5, 204, hello", "6, 400, old", "4, 400, old", "0, 400, old", "-1, 400, old", "five, 400, old"})
    void finderUploadCountsOnlyAtItsAnnouncedLength(String announced, int status, String content) throws IOException {
        givenFile("/file", "old");

        try (Connection connection = connect()) {
            connection.begin("PUT", "/file", "Transfer-Encoding: chunked", "X-Expected-Entity-Length: " + announced);
            connection.send("4\r\nhell\r\n1\r\no\r\n0\r\n\r\n");
            assertThat(connection.answer().status()).isEqualTo(status);
        }

        assertThat(contentOf("/file")).isEqualTo(content);
    }

    @Test
    void finderUploadCountsWithoutItsLastChunk() throws IOException {
        try (Connection connection = connect()) {
            connection.begin("PUT", "/file", "Transfer-Encoding: chunked", "X-Expected-Entity-Length: 5");
            connection.send("5\r\nhello\r\n");
            assertThat(connection.answer().status()).isEqualTo(201);
        }

        assertThat(contentOf("/file")).isEqualTo("hello");
    }

    @ParameterizedTest
    @CsvSource({"Content-Range: bytes 0-2/9, 400", "Content-Encoding: gzip, 415"})
    void partialOrEncodedUploadIsRefused(String header, int status) throws IOException {
        givenFile("/file", "old content");

        assertThat(put("/file", "new", header).status()).isEqualTo(status);
        assertThat(contentOf("/file")).isEqualTo("old content");
    }

    @Test
    void uploadCreatesNoParentAndReplacesNoFolder() throws IOException {
        givenFolder("/folder");
        givenFile("/folder/file", "kept");

        assertThat(put("/missing/file", "x").status()).isEqualTo(409);
        assertThat(put("/folder/file/below", "x").status()).isEqualTo(409);
        assertThat(put("/folder/../up", "x").status()).isEqualTo(400);
        assertThat(put("/slash/", "x").status()).isEqualTo(405);
        assertThat(put("/", "x").status()).isEqualTo(405);
        Answer ontoFolder = put("/folder", "x");

        assertThat(ontoFolder.status()).isEqualTo(405);
        assertThat(ontoFolder.header("Allow")).contains("PROPFIND").doesNotContain("PUT");
        assertThat(membersOf("/")).containsExactly("/folder/");
        assertThat(contentOf("/folder/file")).isEqualTo("kept");
    }

    @Test
    void doomedUploadIsRefusedBeforeItsBodyIsSent() throws IOException {
        try (Connection connection = connect()) {
            connection.begin("PUT", "/missing/file", "Content-Length: 1000000", "Expect: 100-continue");

            assertThat(connection.answer().status()).isEqualTo(409);
        }
    }

    @Test
    void refusedSendersHoldNoThreadAndMayCarryOnWithTheirConnections() throws IOException {
        var refused = new ArrayList<Connection>();
        for (int i = 0; i < 2 * Limits.THREADS; i++) {
            Connection connection = connect();
            refused.add(connection);
            connection.beginAnonymously("PUT", "/file", "Content-Length: 4");
            assertThat(connection.answer().status()).isEqualTo(401);
        }

        for (Connection connection : refused) {
            try (connection) {
                connection.send("late");
                connection.begin("GET", "/file");
                assertThat(connection.answer().status()).isEqualTo(404);
            }
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {10, 24_000_000})
    void fullDiskGetsOneSentenceAndHarmsNothing(int length) throws IOException {
        givenFile("/file", "old");
        store.disk().setFull(true);

        Answer refused = sendBody("PUT", "/file", noise(length));

        assertThat(refused.status()).isEqualTo(507);
        assertThat(refused.text()).contains("is full").hasLineCount(1);
        assertThat(send("MKCOL", "/folder").status()).isEqualTo(507);
        assertThat(contentOf("/file")).isEqualTo("old");
        store.disk().setFull(false);
        assertThat(put("/file", "new").status()).isEqualTo(204);
    }
}
