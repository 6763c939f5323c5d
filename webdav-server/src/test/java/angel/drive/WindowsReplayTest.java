package angel.drive;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.logging.Logger;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.w3c.dom.Element;

/** Explorer and Office. Explorer's requests are signed by Digest, as they are over HTTP. */
class WindowsReplayTest extends Replay {
    private static final String AGENT = "User-Agent: Microsoft-WebDAV-MiniRedir/10.0.19045";
    private static final String TIME = "Sat, 03 Feb 2001 04:05:06 GMT";
    private static final String WIN32_PROPERTIES = """
            <D:propertyupdate xmlns:D="DAV:" xmlns:Z="urn:schemas-microsoft-com:"><D:set><D:prop>\
            <Z:Win32CreationTime>Mon, 01 Jan 1601 00:00:00 GMT</Z:Win32CreationTime>\
            <Z:Win32LastAccessTime>Sun, 04 Feb 2001 00:00:00 GMT</Z:Win32LastAccessTime>\
            <Z:Win32LastModifiedTime>Sat, 03 Feb 2001 04:05:06 GMT</Z:Win32LastModifiedTime>\
            <Z:Win32FileAttributes>00000020</Z:Win32FileAttributes></D:prop></D:set></D:propertyupdate>""";

    private DigestCredentials credentials;
    private int count;

    @BeforeEach
    void mount() throws IOException {
        credentials = DigestCredentials.answering(
                expect(401, anonymously("OPTIONS", "/", AGENT)), "LAPTOP\\" + USER, PASSWORD);
        assertThat(explorer(200, "OPTIONS", "/", "").headers())
                .containsEntry("DAV", "1, 2")
                .containsEntry("MS-Author-Via", "DAV");
    }

    @Test
    void explorerCopiesAFileInWithItsTimesAndFlags() throws IOException {
        explorer(404, "PROPFIND", "/file", "", "Depth: 0");
        explorer(201, "PUT", "/file", "");
        Answer lock = explorer(200, "LOCK", "/file", lockInfo("exclusive", "LAPTOP\\me"), "Timeout: Second-3600");
        explorer(207, "PROPPATCH", "/file", WIN32_PROPERTIES, holding(lock));
        explorer(200, "HEAD", "/file", "");
        explorer(204, "PUT", "/file", "content", holding(lock));
        Answer patched = explorer(207, "PROPPATCH", "/file", WIN32_PROPERTIES, holding(lock));
        explorer(204, "UNLOCK", "/file", "", releasing(lock));

        Answer listed = explorer(207, "PROPFIND", "/file", "", "Depth: 0");
        assertThat(patched.davTexts("status")).containsExactly("HTTP/1.1 200 OK");
        assertThat(listed.davTexts("getlastmodified")).containsExactly(TIME);
        assertThat(listed.elements(PropertyName.WINDOWS, "Win32FileAttributes"))
                .extracting(Element::getTextContent)
                .containsExactly("00000020");
        assertThat(explorer(200, "GET", "/file", "").text()).isEqualTo("content");
    }

    @Test
    void explorerSeesTheNewTimeAfterAnotherClientWrites() throws IOException {
        givenFile("/file", "old");
        explorer(207, "PROPPATCH", "/file", WIN32_PROPERTIES);

        givenFile("/file", "new");

        assertThat(explorer(207, "PROPFIND", "/file", "", "Depth: 0").text()).doesNotContain(TIME);
    }

    @Test
    void explorerReplacesALockedFileAndChangesTheCaseOfItsName() throws IOException {
        givenFile("/file", "old");
        Answer lock = explorer(200, "LOCK", "/file", lockInfo("exclusive", "me"));
        explorer(204, "DELETE", "/file", "", holding(lock));
        explorer(201, "PUT", "/file", "new");
        explorer(201, "MOVE", "/file", "", "Destination: " + url() + "FILE", "Overwrite: F");

        assertThat(membersOf("/")).containsExactly("/FILE");
        assertThat(contentOf("/FILE")).isEqualTo("new");
    }

    @Test
    void thousandFilesFitExplorersLimitOnAListing() throws IOException {
        givenFolder("/folder");
        givenFile("/folder/IMG_20010203_040506.jpg", "content");
        explorer(207, "PROPPATCH", "/folder/IMG_20010203_040506.jpg", WIN32_PROPERTIES);

        int perFile = explorer(207, "PROPFIND", "/folder", "", "Depth: 1").body().length
                - explorer(207, "PROPFIND", "/folder", "", "Depth: 0").body().length;

        assertThat(perFile * 1000).isLessThan(1_000_000);
    }

    @Test
    void namesThatWindowsCannotOpenAreWarnedOfOnceAndMarkedButNeverLogged() throws IOException {
        for (String name : List.of("fine.txt", "secret%3F", "secret.", "secret%20", "secret%7C")) {
            givenFile("/" + name, "content");
        }
        var warnings = new CopyOnWriteArrayList<String>();
        Logger log = Logger.getLogger(WindowsNames.class.getName());
        log.setFilter(warning -> !warnings.add(warning.getMessage()));
        try {
            membersOf("/");
            assertThat(warnings).isEmpty();
            assertThat(explorer(207, "PROPFIND", "/", "", "Depth: 1").davTexts("href"))
                    .hasSize(6);
        } finally {
            log.setFilter(null);
        }

        assertThat(warnings).singleElement().asString().contains("Windows").doesNotContain("secret");
        assertThat(contentOf("/").lines().filter(line -> line.contains("Windows cannot open")))
                .hasSize(4)
                .allMatch(line -> line.contains("secret"));
    }

    @Test
    void officeOpensAndSavesThroughATemporaryFile() throws IOException {
        givenFile("/report.docx", "first");
        String before = markPointInTime();

        assertThat(expect(401, anonymously("OPTIONS", "/", "Authorization: Bearer"))
                        .header("WWW-Authenticate"))
                .startsWith("Digest");
        Answer lock = expect(200, lock("/report.docx", "exclusive", "Timeout: Second-60"));
        assertThat(lock.davTexts("timeout")).containsExactly("Second-180");
        expect(200, send("LOCK", "/report.docx", holding(lock)));
        expect(201, "PUT", "/~$report.docx", "me");
        expect(201, "PUT", "/A1.tmp", "");
        Answer temporary = expect(200, lock("/A1.tmp", "exclusive"));
        expect(204, "PUT", "/A1.tmp", "second", holding(temporary));
        expect(207, "PROPPATCH", "/A1.tmp", WIN32_PROPERTIES);
        expect(423, proppatch("/A1.tmp", set("<t:other/>")));
        expect(201, send("MOVE", "/report.docx", "Destination: /B2.tmp", "Overwrite: F", holding(lock)));
        expect(201, send("MOVE", "/A1.tmp", "Destination: /report.docx", "Overwrite: F", holding(temporary)));
        expect(204, send("DELETE", "/B2.tmp"));
        expect(204, send("DELETE", "/~$report.docx"));

        assertThat(membersOf("/")).containsExactly("/report.docx");
        assertThat(contentOf("/report.docx")).isEqualTo("second");
        assertThat(modifiedOf("/report.docx")).isEqualTo(TIME);
        assertThat(contentOf(before + "/report.docx")).isEqualTo("first");
    }

    private Answer explorer(int status, String method, String target, String body, String... headers)
            throws IOException {
        var all = new ArrayList<>(List.of(headers));
        all.addAll(List.of(
                AGENT,
                "Translate: f",
                "Content-Length: " + body.length(),
                credentials.header(method, target, ++count)));
        try (Connection connection = connect()) {
            connection.beginAnonymously(method, target, all.toArray(String[]::new));
            connection.send(body);
            return expect(status, method.equals("HEAD") ? connection.answerHead() : connection.answer());
        }
    }
}
