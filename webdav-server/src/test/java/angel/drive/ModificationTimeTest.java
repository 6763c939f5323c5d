package angel.drive;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class ModificationTimeTest extends DriveTest {
    private static final String SET = "Sat, 03 Feb 2001 04:05:06 GMT";
    private static final String HEADER = "X-OC-Mtime: 981173106";

    @Test
    void headerSetsTheTimeOfAnUploadACopyAndAMove() throws IOException {
        givenFile("/a", "content");

        assertThat(List.of(
                        put("/put", "content", HEADER),
                        send("COPY", "/a", "Destination: /copied", HEADER),
                        send("MOVE", "/a", "Destination: /moved", HEADER)))
                .extracting(answer -> answer.header("X-OC-Mtime"))
                .containsOnly("accepted");
        restart();
        assertThat(List.of(modifiedOf("/put"), modifiedOf("/copied"), modifiedOf("/moved")))
                .containsOnly(SET);
    }

    @Test
    void everyPropertyAndSpellingSetsTheTime() throws IOException {
        givenFolder("/folder");
        String etag = givenFile("/file", "content");
        for (String property : List.of(
                "<D:lastmodified>981173106</D:lastmodified>",
                "<D:lastmodified>\n 981173106.75 </D:lastmodified>",
                "<D:getlastmodified>Sat, 3 Feb 2001 04:05:06 GMT</D:getlastmodified>",
                "<D:getlastmodified>Mon, 03 Feb 2001 06:05:06 +0200</D:getlastmodified>",
                "<D:getlastmodified>Saturday, 03-Feb-01 04:05:06 GMT</D:getlastmodified>",
                "<D:getlastmodified>2001-02-03T04:05:06Z</D:getlastmodified>",
                "<Win32LastModifiedTime xmlns='urn:schemas-microsoft-com:'>" + SET + "</Win32LastModifiedTime>")) {
            for (String target : List.of("/file", "/folder")) {
                proppatch(target, set("<D:lastmodified>0</D:lastmodified>"));

                assertThat(proppatch(target, set(property)).davTexts("status")).containsExactly("HTTP/1.1 200 OK");
                assertThat(modifiedOf(target)).as(property).isEqualTo(SET);
            }
        }
        assertThat(send("HEAD", "/file").header("ETag")).isEqualTo(etag);
    }

    @Test
    void timeOutOfRangeBecomesTheNearestAndBreaksNothing() throws IOException {
        Map<String, String> shownAs = Map.of(
                "-1",
                "Wed, 31 Dec 1969 23:59:59 GMT",
                "-9223372036854775808",
                "Mon, 01 Jan 0001 00:00:00 GMT",
                "9".repeat(30),
                "Fri, 31 Dec 9999 23:59:59 GMT",
                "+999999999-01-01T00:00:00Z",
                "Fri, 31 Dec 9999 23:59:59 GMT");
        for (Map.Entry<String, String> time : shownAs.entrySet()) {
            put("/file", "content", "X-OC-Mtime: " + time.getKey());
            restart();

            assertThat(send("PROPFIND", "/", "Depth: 1").davTexts("getlastmodified"))
                    .endsWith(time.getValue());
            assertThat(send("GET", "/file").header("Last-Modified")).isEqualTo(time.getValue());
            assertThat(send("DELETE", "/file").status()).isEqualTo(204);
        }
    }

    @Test
    void unreadableTimeCostsNoUploadAndIsNotAcknowledged() throws IOException {
        for (String time : List.of("yesterday", "1e999999999", "-", "", "Thu, 99 Jan 2026 00:00:00 GMT")) {
            Answer answer = put("/file", time, "X-OC-Mtime: " + time);

            assertThat(answer.header("X-OC-Mtime")).as(time).isNull();
            assertThat(contentOf("/file")).isEqualTo(time);
        }
    }

    @Test
    void unreadableTimeFailsItsPatchUnlessItIsWindows() throws IOException {
        put("/file", "content", HEADER);

        Answer refused = proppatch("/file", set("<D:getlastmodified>soon</D:getlastmodified><t:a>1</t:a>"));
        Answer windows = proppatch("/file", set("<Win32LastModifiedTime xmlns='urn:schemas-microsoft-com:'/>"));

        assertThat(refused.statusOf("DAV:", "getlastmodified")).isEqualTo(409);
        assertThat(refused.statusOf("urn:test", "a")).isEqualTo(424);
        assertThat(windows.davTexts("status")).containsExactly("HTTP/1.1 200 OK");
        assertThat(modifiedOf("/file")).isEqualTo(SET);
    }

    @Test
    void newVersionWithAnOlderDateIsNotTakenForTheCachedOne() throws IOException {
        givenFile("/file", "cached");
        String cached = modifiedOf("/file");

        put("/file", "restored", HEADER);

        assertThat(send("GET", "/file", "If-Modified-Since: " + cached).text()).isEqualTo("restored");
    }
}
