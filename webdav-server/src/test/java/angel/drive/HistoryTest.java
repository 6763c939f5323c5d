package angel.drive;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class HistoryTest extends DriveTest {
    private String then;
    private String oldEtag;

    @BeforeEach
    void writeAndThenSpoil() throws IOException {
        givenFolder("/folder");
        oldEtag = givenFile("/folder/file", "original");
        givenFile("/deleted", "missed");
        then = markPointInTime();
        givenFile("/folder/file", "spoilt");
        send("MOVE", "/folder", "Destination: /renamed");
        send("DELETE", "/deleted");
        markPointInTime();
    }

    @Test
    void anyTimeShowsTheTreeAsItStood() throws IOException {
        restart();

        assertThat(membersOf(then)).containsExactly(then + "/deleted", then + "/folder/");
        assertThat(contentOf(then + "/folder/file")).isEqualTo("original");
        assertThat(send("GET", then + "/folder/file", "Range: bytes=3-5", "If-Match: " + oldEtag)
                        .text())
                .isEqualTo("gin");
        assertThat(contentOf(then)).contains("href=\"" + then + "/deleted\"");
        assertThat(send("GET", then + "/renamed/file").status()).isEqualTo(404);
        assertThat(membersOf("/.history/0001-01-01T000000Z")).isEmpty();
        assertThat(contentOf("/.history/9999-12-31T235959Z/renamed/file")).isEqualTo("spoilt");
    }

    @Test
    void pointsInTimeAreListedOnlyInTheirOwnFolder() throws IOException {
        List<String> points = membersOf("/.history");

        assertThat(points)
                .hasSizeGreaterThan(1)
                .isSorted()
                .allMatch(href -> href.matches("/\\.history/2026-01-01T[0-9]{6}Z/"));
        assertThat(contentOf(points.get(0) + "folder/file")).isEqualTo("original");
        assertThat(contentOf(points.get(points.size() - 1) + "renamed/file")).isEqualTo("spoilt");
        assertThat(contentOf("/.history/")).contains(points);
        assertThat(membersOf("/")).containsExactly("/renamed/");
        assertThat(contentOf("/")).doesNotContain(".history");
    }

    @Test
    void whatIsNoTimeIsNotFound() throws IOException {
        for (String name : List.of("desktop.ini", "2026-02-30T000000Z", "2026-01-01", "+999999999-01-01T000000Z")) {
            assertThat(send("PROPFIND", "/.history/" + name, "Depth: 0").status())
                    .as(name)
                    .isEqualTo(404);
        }
    }

    @Test
    void everyWriteIsForbidden() throws IOException {
        for (String target : List.of("/.history", "/.history/new", then, then + "/deleted", then + "/new")) {
            assertThat(List.of(
                            put(target, "planted"),
                            send("MKCOL", target),
                            send("DELETE", target),
                            proppatch(target, set("<t:a/>")),
                            lock(target, "exclusive"),
                            send("UNLOCK", target, "Lock-Token: <urn:uuid:0>"),
                            send("MOVE", target, "Destination: /out"),
                            send("MOVE", "/renamed", "Destination: " + target),
                            send("COPY", "/renamed", "Destination: " + target),
                            send("COPY", then + "/deleted", "Destination: " + target)))
                    .as(target)
                    .extracting(Answer::status)
                    .containsOnly(403);
        }
        assertThat(contentOf(then + "/deleted")).isEqualTo("missed");
        assertThat(membersOf("/")).containsExactly("/renamed/");
    }

    @Test
    void copyingOutRestoresAFileAFolderOrEverything() throws IOException {
        assertThat(List.of(
                        send("COPY", then + "/folder/file", "Destination: /renamed/file"),
                        send("COPY", then + "/folder", "Destination: /folder"),
                        send("COPY", then + "/", "Destination: /all")))
                .extracting(Answer::status)
                .containsExactly(204, 201, 201);
        restart();

        assertThat(List.of(contentOf("/renamed/file"), contentOf("/folder/file"), contentOf("/all/folder/file")))
                .containsOnly("original");
        assertThat(membersOf("/all")).containsExactly("/all/deleted", "/all/folder/");
    }

    @Test
    void copyingOutIsRefusedLikeAnyCopy() throws IOException {
        assertThat(List.of(
                        send("COPY", then + "/deleted", "Destination: /renamed/file", "Overwrite: F"),
                        send("COPY", then + "/deleted", "Destination: /no/parent"),
                        send("COPY", then + "/missing", "Destination: /out"),
                        send("COPY", then, "Destination: /"),
                        send("COPY", "/.history", "Destination: /out"),
                        lock("/renamed/file", "exclusive"),
                        send("COPY", then + "/deleted", "Destination: /renamed/file")))
                .extracting(Answer::status)
                .containsExactly(412, 409, 404, 403, 403, 200, 423);
        assertThat(contentOf("/renamed/file")).isEqualTo("spoilt");
    }

    @Test
    void nameIsOrdinaryBelowTheTop() throws IOException {
        givenFile("/renamed/.history", "a shell's");

        assertThat(contentOf("/renamed/.history")).isEqualTo("a shell's");
    }
}
