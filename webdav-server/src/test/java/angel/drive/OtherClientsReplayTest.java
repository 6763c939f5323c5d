package angel.drive;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.w3c.dom.Element;

class OtherClientsReplayTest extends Replay {
    @Test
    void davfs2CreatesByLockingAndUploadsIfTheTagStillMatches() throws IOException {
        Answer lock = expect(201, lock("/file", "exclusive", "If-None-Match: *"));
        String etag = expect(200, send("HEAD", "/file")).header("ETag");
        String next = expect(204, "PUT", "/file", "content", holding(lock), "If-Match: " + etag)
                .header("ETag");
        expect(204, send("UNLOCK", "/file", releasing(lock)));

        assertThat(send("PROPFIND", "/file").davTexts("getetag")).containsExactly(next);
    }

    @Test
    void libreOfficeRemovesTheOriginalWhenItSaves() throws IOException {
        givenFile("/letter.odt", "first");
        String before = markPointInTime();

        expect(201, "PUT", "/.~lock.letter.odt%23", "me");
        expect(204, send("DELETE", "/letter.odt"));
        expect(201, "PUT", "/letter.odt", "second");
        expect(204, send("DELETE", "/.~lock.letter.odt%23"));

        assertThat(contentOf(before + "/letter.odt")).isEqualTo("first");
    }

    @Test
    void gvfsClimbsToTheTopAndWritesWithoutLocks() throws IOException {
        givenFolder("/folder");
        for (String target : List.of("/folder", "/")) {
            assertThat(expect(200, send("OPTIONS", target)).header("DAV")).contains("1");
            expect(207, propfind(target, 0, "<D:resourcetype/>"));
        }
        expect(404, send("HEAD", "/folder/100%25%20sure"));
        String etag = expect(201, send("PUT", "/folder/100%25%20sure")).header("ETag");
        expect(204, "PUT", "/folder/100%25%20sure", "content", "If-Match: " + etag);

        assertThat(propfind("/folder", 1, "<D:displayname/>").davTexts("displayname"))
                .containsExactly("folder", "100% sure");
    }

    @Test
    void kdeReadsTheQuotaAndGivesFilesInfiniteDepth() throws IOException {
        expect(201, send("MKCOL", "/folder"));
        expect(201, "PUT", "/a", "12345");
        expect(201, send("COPY", "/a", "Destination: " + url() + "b", "Depth: infinity", "Overwrite: F"));
        expect(201, send("MOVE", "/b", "Destination: " + url() + "folder/b", "Depth: infinity", "Overwrite: F"));

        Answer quota = propfind("/folder", 0, QUOTA);
        assertThat(quota.davTexts("quota-used-bytes")).containsExactly("10");
        assertThat(Long.parseLong(quota.davTexts("quota-available-bytes").get(0)))
                .isPositive();
        assertThat(send("PROPFIND", "/", "Depth: 0").text()).doesNotContain("quota");
    }

    @Test
    void rcloneDeletesAGoodFileAfterAFailedUploadAndNothingIsLost() throws IOException {
        givenFile("/damaged", "good");
        givenFile("/full", "good");
        String before = markPointInTime();

        expect(400, "PUT", "/damaged", "new", "OC-Checksum: MD5:" + "0".repeat(32));
        expect(204, send("DELETE", "/damaged"));
        store.disk().setFull(true);
        expect(507, "PUT", "/full", "new");
        assertThat(send("DELETE", "/full").status()).isIn(204, 507);

        assertThat(List.of(contentOf(before + "/damaged"), contentOf(before + "/full")))
                .containsOnly("good");
    }

    @Test
    void cyberduckIsRefusedAResumeAndKeepsItsOwnProperties() throws IOException {
        givenFolder("/folder");
        givenFile("/file", "half");

        expect(200, send("HEAD", "/folder/"));
        expect(400, "PUT", "/file", "rest", "Content-Range: bytes 4-7/8");
        expect(207, proppatch("/file", set("<lastmodified xmlns='SAR:'>then</lastmodified>")));

        assertThat(send("PROPFIND", "/file").elements("SAR:", "lastmodified"))
                .extracting(Element::getTextContent)
                .containsExactly("then");
        assertThat(contentOf("/file")).isEqualTo("half");
    }

    @Test
    void winScpSetsTheTimeWithADayOfOneDigit() throws IOException {
        expect(201, "PUT", "/file", "content");
        expect(207, proppatch("/file", set("<D:getlastmodified>Sat, 3 Feb 2001 04:05:06 GMT</D:getlastmodified>")));

        assertThat(modifiedOf("/file")).isEqualTo("Sat, 03 Feb 2001 04:05:06 GMT");
    }

    @Test
    void keePassSavesByDeletingAndMoving() throws IOException {
        givenFile("/vault.kdbx", "first");
        String before = markPointInTime();

        expect(201, "PUT", "/vault.kdbx.tmp", "second");
        expect(204, send("DELETE", "/vault.kdbx"));
        expect(201, send("MOVE", "/vault.kdbx.tmp", "Destination: " + url() + "vault.kdbx"));

        assertThat(List.of(contentOf(before + "/vault.kdbx"), contentOf("/vault.kdbx")))
                .containsExactly("first", "second");
    }

    @Test
    void joplinSendsJunkConditionsAndRepeatsMkcol() throws IOException {
        String junk = "If-None-Match: JoplinIgnore-12345";
        expect(201, send("MKCOL", "/locks/", junk));
        expect(405, send("MKCOL", "/locks/", junk));
        expect(201, "PUT", "/note.md", "first", junk);
        expect(204, "PUT", "/note.md", "second", junk);

        assertThat(contentOf("/note.md")).isEqualTo("second");
    }

    @Test
    void zoteroVerifiesTheServer() throws IOException {
        givenFolder("/zotero");

        expect(200, send("OPTIONS", "/zotero/"));
        expect(207, propfind("/zotero/", 0, "<D:getcontentlength/>"));
        expect(404, send("GET", "/zotero/nonexistent.prop"));
        expect(201, "PUT", "/zotero/zotero-test-file.prop", " ");

        assertThat(contentOf("/zotero/zotero-test-file.prop")).isEqualTo(" ");
    }

    @Test
    void photoSyncFindsAFolderAtTheAdvertisedAddress() throws IOException {
        assertThat(expect(207, send("PROPFIND", "/", "Depth: 1")).elements("DAV:", "collection"))
                .hasSize(1);
    }
}
