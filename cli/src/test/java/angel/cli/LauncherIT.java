package angel.cli;

import static org.assertj.core.api.Assertions.assertThat;

import angel.base.Folders;
import angel.base.Programs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;

/** What a shell sees: the launcher's choices, completion, and colour. */
@EnabledOnOs(OS.LINUX)
class LauncherIT extends Machines {
    private static final Path LAUNCHER = Path.of(System.getProperty("angel.launcher"));

    private Machine.Run shell(String shell, String script) {
        ProcessBuilder builder =
                new ProcessBuilder(Programs.require(shell).toString(), "-c", script).directory(folder.toFile());
        builder.environment().put("ANGEL", LAUNCHER.toString());
        builder.environment().put("ANGEL_HOME", folder.resolve("home").toString());
        builder.environment().put("HOME", folder.toString());
        builder.environment().put("TERM", "xterm");
        builder.environment().remove("NO_COLOR");
        return machine("shell").finish(builder, "");
    }

    /** Lays Angel out as the archive does. */
    private Path unpack() {
        shell("sh", """
                cli=$(dirname "$ANGEL")/cli
                cp -R "$cli/src/packaging/bin" "$cli/src/packaging/lib" . && cp "$cli/target/angel.jar" lib
                """).succeeded();
        return folder.resolve("lib");
    }

    private static List<Path> archives(Path lib) {
        return Folders.files(lib).stream()
                .filter(file -> file.toString().endsWith(".jsa"))
                .toList();
    }

    @Test
    void anArchiveOfClassesIsUsedOnlyWhileItIsWholeAndFitsTheJar() throws IOException {
        Path lib = unpack();
        String version = "Angel " + System.getProperty("angel.version") + "\n";
        Machine.Run clean = new Machine.Run(0, version, "");
        String load = "ANGEL_OPTS=-Xlog:class+load bin/angel sync | grep 'angel.cli.Main source'";
        assertThat(shell("sh", "bin/angel --version")).isEqualTo(clean);
        assertThat(shell("sh", load).out()).contains("shared objects file");

        Path archive = archives(lib).get(0);
        FileTime made = Files.getLastModifiedTime(archive);
        Files.setPosixFilePermissions(archive, PosixFilePermissions.fromString("rw-------"));
        Folders.damage(archive, bytes -> {
            java.util.Arrays.fill(bytes, bytes.length / 4, bytes.length / 2, (byte) 1);
            return bytes;
        });
        Files.setLastModifiedTime(archive, made);
        assertThat(shell("sh", "bin/angel --version")).isEqualTo(clean);

        Files.setLastModifiedTime(lib.resolve("angel.jar"), FileTime.fromMillis(0));
        assertThat(shell("sh", "bin/angel --version")).isEqualTo(clean);
        assertThat(shell("sh", load).out()).contains("shared objects file");
        assertThat(archives(lib)).hasSize(1);
    }

    @Test
    void longWorkKeepsTheOptimisingCompiler() {
        unpack();
        Machine.Run run = shell("sh", """
                mkdir -p java/bin && printf '#!/bin/sh\\necho "$*"\\n' > java/bin/java && chmod +x java/bin/java
                export ANGEL_HOME=none && mkdir served && echo "$$ 1" > served/lock
                for words in serve '--home status serve' 'backup --json run' 'restore status' recover sync check \\
                    status '--home serve backup list' 'serve --help' '--home served sync' '--home served recover'; do
                  if JAVA_HOME=java bin/angel $words | grep -q TieredStop; then echo "$words"; fi
                done
                """);
        assertThat(run.out().lines())
                .containsExactly("status", "--home serve backup list", "serve --help", "--home served sync");
    }

    @Test
    void shellsCompleteCommandsAndOptions() {
        assertThat(shell("bash", """
                eval "$("$ANGEL" completion bash)"
                offer() { COMP_LINE="$*"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); _complete_angel; echo "${COMPREPLY[@]}"; }
                offer angel fri; offer angel service install --host
                """).out().lines()).containsExactly("friend", "--host-only");
        assertThat(shell("zsh", "eval \"$(\"$ANGEL\" completion zsh)\"; echo $_comps[angel]; alias compopt")
                        .out())
                .contains("_complete_angel")
                .doesNotContain("compopt");
    }

    @Test
    void errorsAreRedOnlyOnATerminalThatWantsColour() {
        Programs.require("script");
        Machine.Run run = shell("sh", """
                script -qc '"$ANGEL" status; NO_COLOR=1 "$ANGEL" status; "$ANGEL" status 2>log; cat log' /dev/null
                """);
        assertThat(run.out().lines().filter(line -> line.contains("no Angel")).map(line -> line.contains("\033[31m")))
                .containsExactly(true, false, false);
    }
}
