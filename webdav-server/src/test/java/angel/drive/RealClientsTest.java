package angel.drive;

import static org.assertj.core.api.Assertions.assertThat;

import com.github.sardine.DavResource;
import com.github.sardine.Sardine;
import com.github.sardine.SardineFactory;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import javax.xml.namespace.QName;
import org.junit.jupiter.api.Test;

class RealClientsTest extends DriveTest {
    private static final String OWNCLOUD = "--webdav-vendor=owncloud";

    @Test
    void litmusPassesAllItsTestsWithoutAWarning() throws Exception {
        String report = run("litmus", url(), USER, PASSWORD);

        int passed = Pattern.compile("tests run: (\\d+) passed, 0 failed")
                .matcher(report)
                .results()
                .mapToInt(suite -> Integer.parseInt(suite.group(1)))
                .sum();
        assertThat(passed).as(report).isEqualTo(104);
        assertThat(report).doesNotContain("WARNING");
    }

    @Test
    void rcloneCopiesRearrangesAndFindsNoDifference() throws Exception {
        Path source = Files.createDirectory(folder.resolve("source"));
        for (String name :
                List.of("100%", "%41", "a#b", "what?", "R&D", "[1]", "a+b", "a;b", "back\\slash", "two words")) {
            Files.writeString(Files.createDirectory(source.resolve(name)).resolve(name + ".txt"), name);
        }
        Files.createFile(source.resolve("empty"));
        Files.write(source.resolve("large"), noise(9_000_000));

        rclone("copy", "source", ":webdav:first");
        rclone("move", ":webdav:first", ":webdav:second");
        rclone("copy", ":webdav:second", ":webdav:third");
        rclone("purge", ":webdav:second");
        restart();

        assertThat(rclone("check", "--download", "source", ":webdav:third"))
                .contains("0 differences found", "12 matching files");
        assertThat(membersOf("/")).containsExactly("/third/");
    }

    @Test
    void rcloneAsOwnCloudKeepsTimesAndComparesChecksums() throws Exception {
        Path source = Files.createDirectory(folder.resolve("source"));
        FileTime time = FileTime.from(Instant.parse("2001-02-03T04:05:06Z"));
        for (String name : List.of("sent", "plain")) {
            Files.setLastModifiedTime(Files.writeString(source.resolve(name), "content"), time);
        }
        givenFolder("/copy");
        put("/copy/plain", "content", "X-OC-Mtime: " + time.toInstant().getEpochSecond());

        assertThat(rclone("sync", "-v", OWNCLOUD, "source", ":webdav:copy"))
                .contains("sent: Copied")
                .doesNotContain("plain:");
        assertThat(modifiedOf("/copy/sent")).isEqualTo("Sat, 03 Feb 2001 04:05:06 GMT");
        assertThat(rclone("check", OWNCLOUD, "source", ":webdav:copy"))
                .contains("2 matching files")
                .doesNotContain("could not be checked");
        String before = markPointInTime();

        // Only a checksum tells this file from the original.
        put("/copy/plain", "CONTENT", "X-OC-Mtime: " + time.toInstant().getEpochSecond());
        rclone("sync", "--checksum", OWNCLOUD, "source", ":webdav:copy");
        assertThat(contentOf("/copy/plain")).isEqualTo("content");

        rclone("copy", OWNCLOUD, ":webdav:" + before.substring(1) + "/copy", ":webdav:restored");
        rclone("copy", OWNCLOUD, ":webdav:restored", "fetched");
        assertThat(Files.getLastModifiedTime(folder.resolve("fetched/sent"))).isEqualTo(time);
        assertThat(rclone("about", "--json", ":webdav:")).contains("\"used\": 28");
    }

    @Test
    void cadaverUploadsLocksLabelsAndDownloads() throws Exception {
        Files.writeString(
                folder.resolve(".netrc"), "machine 127.0.0.1 login %s password %s\n".formatted(USER, PASSWORD));
        Files.write(folder.resolve("sent"), noise(300_000));
        Files.writeString(folder.resolve("script"), """
                open %s
                mkcol folder
                put sent "folder/two words"
                lock "folder/two words"
                propset "folder/two words" colour blue
                unlock "folder/two words"
                copy folder copied
                move "copied/two words" moved
                rmcol folder
                propget moved colour
                get moved fetched
                ls
                quit
                """.formatted(url()));

        assertThat(run("cadaver", "--rcfile=script"))
                .contains("is: blue", "300000")
                .doesNotContain("failed");
        assertThat(folder.resolve("fetched")).hasSameBinaryContentAs(folder.resolve("sent"));
        assertThat(membersOf("/")).containsExactly("/copied/", "/moved");
    }

    @Test
    void sardineUploadsLocksLabelsAndDownloads() throws IOException {
        Sardine sardine = SardineFactory.begin(USER, PASSWORD);
        try {
            String file = url() + "folder/caf%C3%A9%20100%25";
            sardine.createDirectory(url() + "folder");
            sardine.put(file, noise(300_000));
            String token = sardine.lock(file);
            sardine.refreshLock(file, token, file);
            sardine.unlock(file, token);
            sardine.patch(file, Map.of(new QName("urn:test", "colour", "t"), "blue"));
            sardine.copy(url() + "folder", url() + "copied");
            sardine.move(file, url() + "moved");
            sardine.delete(url() + "folder");

            DavResource copy = sardine.list(url() + "copied").get(1);
            assertThat(copy.getName()).isEqualTo("café 100%");
            assertThat(copy.getContentLength()).isEqualTo(300_000);
            assertThat(copy.getCustomProps()).containsEntry("colour", "blue");
            assertThat(sardine.exists(file)).isFalse();
            assertThat(sardine.getQuota(url()).getQuotaUsedBytes()).isEqualTo(600_000);
            try (InputStream content = sardine.get(url() + "moved")) {
                assertThat(content).hasBinaryContent(noise(300_000));
            }
        } finally {
            sardine.shutdown();
        }
    }

    private String rclone(String... arguments) throws Exception {
        var command = new ArrayList<>(List.of(
                "--config=",
                "--retries=1",
                "--low-level-retries=1",
                "--webdav-url=" + url(),
                "--webdav-user=" + USER,
                "--webdav-pass="
                        + run("rclone", "--config=", "obscure", PASSWORD).strip()));
        command.addAll(List.of(arguments));
        return run("rclone", command.toArray(String[]::new));
    }
}
