package angel.cli;

import static org.assertj.core.api.Assertions.assertThat;

import angel.base.Programs;
import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;

/** {@code service}, with a stand-in for systemctl that notes its calls. */
@EnabledOnOs(OS.LINUX)
class ServiceIT extends Machines {
    private Path launcher;
    private Path unit;
    private Path calls;

    @BeforeEach
    void standIn() throws IOException {
        Path bin = Files.createDirectory(folder.resolve("bin"));
        Files.writeString(bin.resolve("systemctl"), """
                #!/bin/sh
                [ ! -e "$HOME/down" ] || { echo 'Failed to connect to bus' >&2; exit 1; }
                echo "$*" >> "$HOME/calls"
                """);
        Files.setPosixFilePermissions(bin.resolve("systemctl"), PosixFilePermissions.fromString("rwx------"));
        launcher = Files.createSymbolicLink(bin.resolve("my 'angel'"), Path.of(System.getProperty("angel.launcher")));
        unit = folder.resolve("config/systemd/user/angel.service");
        calls = folder.resolve("calls");
    }

    /** JUnit warns of a link that leads out of its folder. */
    @AfterEach
    void unlink() throws IOException {
        Files.delete(launcher);
    }

    private Machine user(String name) {
        Machine machine = machine(name);
        machine.launchWith(List.of(
                "env",
                "-C",
                folder.toString(),
                "HOME=" + folder,
                "XDG_CONFIG_HOME=" + folder.resolve("config"),
                "PATH=" + folder.resolve("bin") + ":" + System.getenv("PATH"),
                launcher.toString()));
        return machine;
    }

    @Test
    void installWritesAUnitThatSystemdAcceptsAndRemoveTakesOnlyThatAway() throws IOException {
        Machine a = user("100%\"$HOME\"");
        assertThat(a.run("service", "install", "--dry-run").succeeded().out()).contains(unit.toString(), "ExecStart=");
        assertThat(a.run("service", "install", "--drive-port", "many").exit()).isEqualTo(2);
        assertThat(List.of(unit, calls, a.home)).noneMatch(Files::exists);

        String options = "--ui-port=7 --host-only --drive-host x --drive-host y --drive-cert c.pem --drive-key k.pem";
        assertThat(a.run(("service install " + options).split(" ")).succeeded().out())
                .contains("enable-linger", "angel ui");
        assertThat(Files.readString(unit))
                .contains(
                        "ExecStart=/bin/sh \"%s\" --home \"%s/100%%%%\\\"$$HOME\\\"/home\" serve "
                                .formatted(launcher, folder),
                        " --ui-port 7",
                        " --host-only",
                        " --drive-host x --drive-host y",
                        " --drive-cert " + folder.resolve("c.pem"),
                        " --drive-key " + folder.resolve("k.pem"))
                .doesNotContain("--drive-https", "--drive-port");
        assertThat(Files.readAllLines(calls))
                .containsExactly("--user daemon-reload", "--user enable angel.service", "--user restart angel.service");
        Machine.Run verified = a.finish(
                        new ProcessBuilder(Programs.require("systemd-analyze").toString(), "verify", unit.toString()),
                        "")
                .succeeded();
        assertThat(verified.err()).doesNotContain("angel.service");

        Machine b = user("b");
        assertThat(b.run("service", "remove").succeeded().out()).contains("No service");
        Path second = Path.of(b.json("service", "install").at("/files/0/path").asText());
        a.json("service", "remove");
        assertThat(Files.readAllLines(calls)).contains("--user disable --now angel.service");
        assertThat(unit).doesNotExist();
        assertThat(second).exists();
        b.json("service", "remove");
        assertThat(unit.getParent()).isEmptyDirectory();
    }

    @Test
    void withoutAServiceManagerItSaysWhatItWroteAndWhatToDo() throws IOException {
        Files.createFile(folder.resolve("down"));
        Machine a = user("a");
        Machine.Run run = a.run("service", "install");
        run.failedSaying("not started", "Failed to connect to bus");
        assertThat(run.out()).contains(unit.toString(), "systemctl --user enable angel.service");
        assertThat(a.run("service", "remove").succeeded().err()).contains("stop it yourself");
        assertThat(unit).doesNotExist();
    }

    @Test
    void sigtermSealsTheLastChangesAndSendsThemBeforeTheNodeEnds() {
        Machine a = serving("a");
        Machine b = serving("b");
        a.befriend(b);
        a.awaitSafe();
        long before = a.api("status").get("revision").asLong();
        a.put("last", "written just before");
        assertThat(a.stop()).isEqualTo(143);

        assertThat(Machine.read(a.home.resolve("lock"))).isBlank();
        assertThat(Machine.read(a.home.resolve("logs/angel.0.log"))).doesNotContain("WARNING", "SEVERE");
        b.kill();
        JsonNode status = a.run("--json", "status").json();
        assertThat(status.get("revision").asLong()).isGreaterThan(before);
        assertThat(status.at("/friends/0/revision")).isEqualTo(status.get("revision"));
    }
}
