package angel.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import angel.base.Programs;
import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

@EnabledOnOs(OS.LINUX)
class BackupIT extends Machines {
    private static final Path LAUNCHER = Path.of(System.getProperty("angel.launcher"));

    /** Java 17 sets a link's time to the microsecond. */
    private static final String SAME = """
            facts() { (cd "$1" && find . -printf '%p %y %m %l %T@\\n' | sed -E '/ l 777 /s/.{4}$//' | sort); }
            same() { diff -r --no-dereference "$1" "$2"; facts "$1" > facts1; facts "$2" > facts2; diff facts1 facts2; }
            """;

    @BeforeEach
    void useTheDisk(@TempDir(factory = OnDisk.class) Path onDisk) {
        folder = onDisk;
    }

    @Test
    void aRealTreeComesBackWithEqualContentModesAndTimes() throws IOException {
        Machine laptop = machine("laptop").optimizing();
        laptop.init("laptop");
        laptop.serve();
        Map<String, Path> sources = RealTree.sources();
        Plaintext plaintext = new Plaintext();
        plaintext.addFilesBelow(sources.get("include").resolve("linux"));
        sources.forEach((name, source) -> laptop.json("backup", "add", source.toString(), "--to", "/real/" + name));

        JsonNode runs = laptop.json("backup", "run");
        assertThat(runs.findValues("files").stream().mapToLong(JsonNode::asLong).sum())
                .isGreaterThanOrEqualTo(RealTree.count());
        laptop.json("restore", "/real", "--to", folder.resolve("out").toString());

        sources.forEach((name, source) ->
                sh(laptop, "same '%s' out/%s".formatted(source, name)).succeeded());
        laptop.apiPost("sync");
        long revision = laptop.api("status").get("revision").asLong();
        assertThat(laptop.json("backup", "run").findValuesAsText("copied")).containsOnly("0");
        laptop.apiPost("sync");
        assertThat(laptop.api("status").get("revision").asLong()).isEqualTo(revision);
        // JUnit would print a warning for each link that leads out of its folder.
        sh(laptop, "rm -rf out").succeeded();
        laptop.stop();
        assertThat(plaintext.foundBelow(laptop.folder)).isEmpty();
    }

    @Test
    void plainJavaUnderLangCKeepsNamesInArgumentsAndInTheWorkingFolder() {
        Machine laptop = machine("laptop");
        laptop.init("laptop");

        Machine.Run run = sh(laptop, """
                plain() { "$JAVA" -jar "$JAR" "$@"; }
                utf8=$(printf 'caf\\303\\251'); latin1=$(printf 'caf\\351')
                mkdir -p "$utf8/$latin1"; cd "$utf8"; echo a > "$latin1/$utf8"; ln -s "$latin1//$utf8/" "$latin1/$latin1"
                plain backup add "$latin1" --to "/$utf8"
                plain backup run
                plain restore "/$utf8" --to "../$utf8/out-$latin1"
                same "$latin1" "out-$latin1"
                angel backup remove "$latin1"
                cd ..; rm -r "$utf8"
                """).succeeded();

        assertThat(run.out()).contains("caf\u00e9/caf\\xE9 -> /caf\u00e9: 2 files", "no longer backed up");
    }

    @Test
    void whatCannotBeReadIsNamedAndKeepsItsCopy() {
        Machine laptop = machine("laptop");
        laptop.init("laptop");
        sh(laptop, """
                mkdir -p docs/closed; echo old > docs/closed/inner; echo old > docs/secret; chmod 555 docs/closed
                angel backup add docs --to /docs; angel backup run
                echo new > docs/secret; echo new > docs/zebra; chmod 0 docs/closed docs/secret
                """).succeeded();
        // Root reads everything, unless it gives that right up.
        String unprivileged = "root".equals(System.getProperty("user.name"))
                ? Programs.require("setpriv") + " --bounding-set=-dac_override,-dac_read_search --inh-caps=-all "
                : "";

        Machine.Run run = sh(laptop, unprivileged + "\"$ANGEL\" backup run");

        assertThat(run.exit()).isEqualTo(1);
        assertThat(run.err()).hasLineCount(2).contains("docs/closed: Cannot be read", "docs/secret: Cannot be read");
        assertThat(sh(laptop, unprivileged + """
                                "$ANGEL" restore /docs --to out >&2
                                chmod 700 docs/closed out/closed; cat out/closed/inner out/secret out/zebra
                                """).succeeded().out()).isEqualTo("old\nold\nnew\n");
    }

    @Test
    void anUnmountedOrExchangedDiskIsNotTakenForDeletedFiles() {
        Machine laptop = machine("laptop");
        assumeTrue(
                sh(laptop, "mkdir -p docs/disk; unshare -rm mount -t tmpfs none docs/disk")
                                .exit()
                        == 0,
                "This user may not have mounts of their own.");
        laptop.init("laptop");
        sh(laptop, """
                angel backup add docs --to /docs
                unshare -rm sh -ec 'mount -t tmpfs none docs/disk; echo a > docs/disk/a; "$ANGEL" backup run'
                """).succeeded();

        laptop.run("backup", "run").failedSaying("docs/disk", "--accept-missing");
        sh(laptop, """
                unshare -rm sh -ec 'mount -t tmpfs none docs/disk; mkdir docs/disk/lost+found; "$ANGEL" backup run'
                """).failedSaying("docs/disk", "--accept-missing");

        assertThat(laptop.json("backup", "run", "/docs", "--accept-missing").findValuesAsText("removed"))
                .containsExactly("1");
    }

    @Test
    void aFolderBoundFromTheSameDiskIsNotTakenForDeletedWhileItIsAway() {
        Machine laptop = machine("laptop");
        assumeTrue(
                sh(laptop, "mkdir -p photos 'docs/my photos'; unshare -rm mount --bind photos docs")
                                .exit()
                        == 0,
                "This user may not have mounts of their own.");
        laptop.init("laptop");
        sh(laptop, """
                echo a > photos/a; echo b > docs/b; angel backup add docs --to /docs
                unshare -rm sh -ec 'mount --bind photos "docs/my photos"; "$ANGEL" backup run'
                """).succeeded();

        laptop.run("backup", "run").failedSaying("docs/my photos", "--accept-missing");

        assertThat(laptop.json("status").get("files").asLong()).isEqualTo(2);
    }

    @Test
    void namesThatDifferInCaseAreBothRestoredToADiskThatIgnoresCase() {
        Machine laptop = machine("laptop");
        Programs.require("mount.exfat-fuse");
        sh(laptop, "mkdir stick; truncate -s 8M image; %s image".formatted(Programs.require("mkfs.exfat")))
                .succeeded();
        assumeTrue(
                sh(laptop, "mount -t exfat-fuse -o loop image stick").exit() == 0, "This user may not mount an image.");
        try {
            laptop.init("laptop");
            Machine.Run run = sh(laptop, """
                    mkdir -p docs/Dir docs/dir; echo 1 > docs/Case.txt; echo 2 > docs/case.txt
                    echo 3 > docs/Dir/a; echo 4 > docs/dir/a
                    { angel backup add docs --to /docs; angel backup run
                      for repeat in 1 2; do angel restore /docs --to stick --overwrite; done; } > printed
                    cd stick; grep -r . . | sort
                    """).succeeded();

            assertThat(run.out().lines())
                    .containsExactly(
                            "./Case.txt:1", "./Dir/a:3", "./case (case conflict).txt:2", "./dir (case conflict)/a:4");
            assertThat(run.err()).contains("case.txt: Restored as 'case (case conflict).txt'");
        } finally {
            sh(laptop, "umount stick").succeeded();
        }
    }

    @Test
    void addingAgainNamesTheExcludesThatGoAndSetKeepsThem() {
        Machine laptop = machine("laptop");
        laptop.init("laptop");

        Machine.Run run = sh(laptop, """
                mkdir docs; angel backup add docs --to /docs --every 2h --exclude private/ --exclude '*.tmp'
                angel backup add docs --to /docs --every 2h --exclude '*.tmp'
                """).succeeded();
        JsonNode changed = laptop.json("backup", "set", "/docs", "--exclude", "private/");

        assertThat(run.err()).contains("No longer excluded: 'private/'.");
        assertThat(changed.get("excludes")).extracting(JsonNode::asText).containsExactly("*.tmp", "private/");
        assertThat(changed.get("everySeconds").asLong()).isEqualTo(7200);
    }

    @Test
    void acceptingOneBackupsLossesLeavesTheOthersAlone() {
        Machine laptop = machine("laptop");
        laptop.init("laptop");
        sh(laptop, """
                for each in emptied away; do mkdir $each; echo a > $each/a; angel backup add $each --to /$each; done
                angel backup run; rm emptied/a away/a
                """).succeeded();

        laptop.run("backup", "run", "--accept-missing").failedSaying("one backup at a time");
        laptop.json("backup", "run", "/emptied", "--accept-missing");

        assertThat(laptop.json("status").get("files").asLong()).isEqualTo(1);
    }

    @Test
    void aTildeThatTheShellLeftAloneMeansTheUsersFolder() {
        Machine laptop = machine("laptop");
        laptop.init("laptop");

        sh(laptop, """
                export HOME="$PWD/user"; mkdir -p user/docs; echo a > user/docs/a
                angel backup add '~/docs' --to /docs; angel backup run; angel restore /docs --to=~/old
                """).succeeded();

        assertThat(folder.resolve("user/old/a")).hasContent("a");
        assertThat(folder.resolve("~")).doesNotExist();
    }

    @Test
    void aScheduledBackupOutlivesTheMachineAndItsSource() throws IOException {
        Machine attic = serving("attic");
        Machine laptop = machine("laptop");
        String phrase = laptop.init("laptop");
        laptop.serve();
        laptop.befriend(attic);
        sh(laptop, """
                mkdir private-folder; echo words > private-folder/letter; echo x > private-folder/excluded-by-name
                angel backup add private-folder --to /private-target --every 1s --exclude excluded-by-name
                """).succeeded();
        Machine.await("the backup has run", () -> laptop.api("backups").get(0).hasNonNull("lastSuccess"));
        laptop.sync();
        laptop.kill();
        sh(laptop, "rm -r private-folder; mkdir private-folder").succeeded();

        Machine fresh = machine("fresh");
        fresh.runWithInput(phrase, "recover", "--from", attic.peers()).succeeded();
        fresh.serve();
        Machine.await(
                "the backup has failed",
                () -> fresh.api("backups").get(0).get("failed").asBoolean());

        assertThat(fresh.api("status").get("warnings").toString()).contains("private-folder is empty");
        assertThat(sh(fresh, "angel restore /private-target --to private-folder >&2; cat private-folder/*")
                        .succeeded()
                        .out())
                .isEqualTo("words\n");
        fresh.stop();
        Plaintext plaintext = new Plaintext();
        for (String name : new String[] {"private-folder", "private-target", "excluded-by-name"}) {
            plaintext.add(name.getBytes(StandardCharsets.UTF_8));
        }
        assertThat(plaintext.foundBelow(laptop.folder)).isEmpty();
        assertThat(plaintext.foundBelow(fresh.folder)).isEmpty();
    }

    /** Runs a script in the test's folder, as a service would. In it, {@code angel} is that of the machine. */
    private Machine.Run sh(Machine machine, String script) {
        ProcessBuilder shell = new ProcessBuilder(
                        Programs.require("sh").toString(), "-ec", SAME + "angel() { \"$ANGEL\" \"$@\"; }\n" + script)
                .directory(folder.toFile());
        shell.environment()
                .putAll(Map.of(
                        "LC_ALL", "C",
                        "ANGEL", LAUNCHER.toString(),
                        "ANGEL_HOME", machine.home.toString(),
                        "JAVA",
                                Path.of(System.getProperty("java.home"), "bin/java")
                                        .toString(),
                        "JAR", LAUNCHER.resolveSibling("cli/target/angel.jar").toString()));
        return machine.finish(shell, "");
    }
}
