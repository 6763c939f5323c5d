package angel.drive;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;

class FinderReplayTest extends Replay {
    private static final String AGENT = "User-Agent: WebDAVFS/3.0.0 (03008000) Darwin/24.4.0 (arm64)";

    @Test
    void mountsWritableAndIsToldNoQuota() throws IOException {
        assertThat(expect(200, send("OPTIONS", "/", AGENT)).header("DAV")).isEqualTo("1, 2");

        Answer root = expect(207, propfind("/", 0, "<D:resourcetype/>" + QUOTA, AGENT));

        assertThat(root.statusOf("DAV:", "resourcetype")).isEqualTo(200);
        assertThat(root.statusOf("DAV:", "quota-available-bytes")).isEqualTo(404);
        assertThat(root.statusOf("DAV:", "quota-used-bytes")).isEqualTo(404);
    }

    @Test
    void createsSavesRenamesAndReadsInRanges() throws IOException {
        givenFile("/final", "old");
        for (String file : List.of("/draft", "/._draft", "/.DS_Store")) {
            expect(404, send("PROPFIND", file, "Depth: 0", AGENT));
            expect(201, "PUT", file, "", AGENT);
            Answer lock = expect(200, lock(file, "exclusive", "Depth: 0", "Timeout: Second-600", AGENT));
            try (Connection upload = connect()) {
                upload.begin(
                        "PUT", file, AGENT, holding(lock), "Transfer-Encoding: chunked", "X-Expected-Entity-Length: 7");
                upload.send("3\r\ncon\r\n4\r\ntent\r\n0\r\n\r\n");
                expect(204, upload.answer());
            }
            expect(204, send("UNLOCK", file, releasing(lock), AGENT));
        }
        expect(204, send("MOVE", "/draft", "Destination: " + url() + "final", AGENT));

        String date = modifiedOf("/final");
        Answer tail = expect(206, send("GET", "/final", "Range: bytes=3-", "If-Range: " + date, AGENT));
        assertThat(tail.text()).isEqualTo("tent");
        assertThat(tail.header("Content-Length")).isEqualTo("4");
        expect(304, send("GET", "/final", "If-Modified-Since: " + date, AGENT));
        store.disk().setFull(true);
        expect(507, "PUT", "/final", "more", AGENT);
    }

    @Test
    void seesNamesDecomposedWithoutChangingThemForOthers() throws IOException {
        givenFile("/caf%C3%A9", "old");

        assertThat(send("PROPFIND", "/", "Depth: 1", AGENT).davTexts("href")).containsExactly("/", "/cafe%CC%81");
        expect(204, "PUT", "/cafe%CC%81", "new", AGENT);

        assertThat(membersOf("/")).containsExactly("/caf%C3%A9");
        assertThat(contentOf("/caf%C3%A9")).isEqualTo("new");
    }

    @Test
    void nameTooLongOnceDecomposedDoesNotHideItsFolder() throws IOException {
        givenFile("/" + "%C3%A9".repeat(500), "content");

        assertThat(send("PROPFIND", "/", "Depth: 1", AGENT).davTexts("href")).hasSize(2);
    }
}
