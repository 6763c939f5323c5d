package angel.drive;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import angel.graph.tree.Snapshot;
import angel.graph.tree.TreePath;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.w3c.dom.Element;

class ChecksumTest extends DriveTest {
    // Of "abc", from FIPS 180 and RFC 1321.
    private static final String SHA1 = "a9993e364706816aba3e25717850c26c9cd0d89d";
    private static final String MD5 = "900150983cd24fb0d6963f7d28e17f72";
    private static final String BOTH = "SHA1:" + SHA1 + " MD5:" + MD5;

    @ParameterizedTest
    @ValueSource(strings = {"SHA1:" + SHA1, "md5:900150983CD24FB0D6963F7D28E17F72", BOTH})
    void uploadWithOneChecksumKeepsBoth(String claimed) throws IOException {
        Answer answer = put("/file", "abc", "OC-Checksum: " + claimed);

        assertThat(attributesOf("/file")).isEqualTo(Map.of("sha1", SHA1, "md5", MD5));
        assertThat(checksumsIn("/")).containsExactly(BOTH);
        assertThat(send("HEAD", "/file").header("ETag")).isEqualTo(answer.header("ETag"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"SHA1:" + SHA1, "MD5:" + MD5, "SHA1:nonsense"})
    void uploadThatFailsItsChecksumChangesNothing(String claimed) throws IOException {
        givenFile("/file", "old");

        for (byte[] damaged : List.of(new byte[0], "abd".getBytes(UTF_8), noise(5_000_000))) {
            assertThat(sendBody("PUT", "/file", damaged, "OC-Checksum: " + claimed)
                            .status())
                    .isEqualTo(400);
        }
        assertThat(contentOf("/file")).isEqualTo("old");
    }

    @Test
    void plainUploadAndPlainListingHashNothing() throws IOException {
        put("/file", "abc", "OC-Checksum: SHA1:" + SHA1);

        givenFile("/file", "other");
        put("/unknown-kind", "abc", "OC-Checksum: ADLER32:024d0127");
        membersOf("/");

        assertThat(attributesOf("/file")).isEmpty();
        assertThat(attributesOf("/unknown-kind")).isEmpty();
    }

    @Test
    void missingChecksumsAreWorkedOutWhenAskedForAndKept() throws IOException {
        String etag = givenFile("/file", "abc");
        String modified = modifiedOf("/file");
        String then = markPointInTime();
        lock("/file", "exclusive");

        assertThat(checksumsIn(then)).containsExactly(BOTH);
        assertThat(checksumsIn("/")).containsExactly(BOTH);
        assertThat(attributesOf("/file")).containsOnlyKeys("sha1", "md5");
        assertThat(send("HEAD", "/file").headers())
                .containsEntry("ETag", etag)
                .containsEntry("Last-Modified", modified);
    }

    @Test
    void fullDiskStillGivesChecksums() throws IOException {
        givenFile("/file", "abc");
        store.disk().setFull(true);

        assertThat(checksumsIn("/")).containsExactly(BOTH);
    }

    @Test
    void damagedFileIsListedWithoutChecksums() throws IOException {
        sendBody("PUT", "/damaged", noise(5_000_000));
        givenFile("/file", "abc");
        damageMiddleOfPacks();

        assertThat(checksumsIn("/")).containsExactly(BOTH);
        assertThat(membersOf("/")).containsExactly("/damaged", "/file");
    }

    @Test
    void listingReadsOnlySoMuchAndTheNextCarriesOn() throws IOException {
        givenFile("/a", "abc");
        givenFile("/b", "abc");

        assertThat(listReadingAtMost(5)).containsExactly(BOTH, "");
        assertThat(listReadingAtMost(5)).containsExactly(BOTH, BOTH);
    }

    @Test
    void checksumsOfAReplacedVersionAreNotGivenToTheNewOne() throws IOException {
        givenFile("/file", "abc");

        try (Snapshot before = store.tree().snapshot()) {
            givenFile("/file", "new");
            Shown replaced = Shown.find(before, TreePath.parse("/file")).orElseThrow();

            assertThat(checksums(5).of(replaced).format()).isEqualTo(BOTH);
        }
        assertThat(attributesOf("/file")).isEmpty();
    }

    @Test
    void patchMayRepeatAChecksumButNotChangeIt() throws IOException {
        put("/file", "abc", "OC-Checksum: SHA1:" + SHA1);
        String patch =
                "<D:lastmodified>%d</D:lastmodified><checksums xmlns='http://owncloud.org/ns'>\n<checksum>SHA1:%s</checksum></checksums>";

        assertThat(proppatch("/file", set(patch.formatted(0, SHA1))).davTexts("status"))
                .containsExactly("HTTP/1.1 200 OK");
        assertThat(proppatch("/file", set(patch.formatted(9, "0".repeat(40))))
                        .statusOf(PropertyName.OWNCLOUD, "checksums"))
                .isEqualTo(409);
        assertThat(modifiedOf("/file")).isEqualTo("Thu, 01 Jan 1970 00:00:00 GMT");
        assertThat(checksumsIn("/")).containsExactly(BOTH);
    }

    private List<String> listReadingAtMost(long bytes) {
        try (Snapshot now = store.tree().snapshot()) {
            return Shown.find(now, TreePath.ROOT)
                    .orElseThrow()
                    .members()
                    .map(checksums(bytes)::of)
                    .map(Checksums::format)
                    .toList();
        }
    }

    private ListedChecksums checksums(long bytesToRead) {
        var locks = new LockTable(store.clock(), new RandomIds(new SplittableRandom(1)));
        return new ListedChecksums(new GuardedTree(store.tree(), locks), bytesToRead);
    }

    private List<String> checksumsIn(String target) throws IOException {
        return propfind(target, 1, "<oc:checksums/>").elements(PropertyName.OWNCLOUD, "checksum").stream()
                .map(Element::getTextContent)
                .toList();
    }

    private Map<String, String> attributesOf(String path) {
        try (Snapshot now = store.tree().snapshot()) {
            return now.find(TreePath.parse(path)).orElseThrow().attributes();
        }
    }
}
