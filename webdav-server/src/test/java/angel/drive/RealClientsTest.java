package angel.drive;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import angel.base.Programs;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

class RealClientsTest extends DriveTest {
    @Test
    void litmusPassesAllItsTestsWithoutAWarning() throws Exception {
        String report = run(Programs.require("litmus").toString(), url(), USER, PASSWORD);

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

    private String rclone(String... arguments) throws Exception {
        String program = Programs.require("rclone").toString();
        String obscured = run(program, "--config=", "obscure", PASSWORD).strip();
        var command = new ArrayList<>(List.of(
                program,
                "--config=",
                "--retries=1",
                "--low-level-retries=1",
                "--webdav-url=" + url(),
                "--webdav-user=" + USER,
                "--webdav-pass=" + obscured));
        command.addAll(List.of(arguments));
        return run(command.toArray(String[]::new));
    }

    private String url() {
        return "http://127.0.0.1:" + server.port() + "/";
    }

    private String run(String... command) throws Exception {
        Process process = new ProcessBuilder(command)
                .directory(folder.toFile())
                .redirectErrorStream(true)
                .start();
        String output = new String(process.getInputStream().readAllBytes(), UTF_8);
        assertThat(process.waitFor()).as(output).isZero();
        return output;
    }
}
