package angel.cli;

import static org.assertj.core.api.Assertions.assertThat;

import angel.base.Folders;
import angel.base.Programs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;

/** The packages, unpacked outside the checkout and run by a user who is not root. */
@EnabledOnOs(OS.LINUX)
class InstalledIT extends Machines {
    private static final Path TARGET = Path.of(System.getProperty("angel.target"));
    private static final String VERSION = System.getProperty("angel.version");
    private static final String ARCHIVE = "angel-" + VERSION;
    private static final int NOBODY = 65_534;

    @BeforeEach
    void requirePackages() {
        Assumptions.assumeTrue(System.getProperty("quick") == null, "-Dquick builds no packages.");
    }

    private String tool(String program, Object... arguments) {
        ProcessBuilder builder = new ProcessBuilder(Programs.require(program).toString());
        List.of(arguments).forEach(argument -> builder.command().add(argument.toString()));
        return machine(program).finish(builder, "").succeeded().out();
    }

    private Machine user(String name, Path launcher) throws IOException {
        Machine machine = machine(name);
        Files.writeString(
                Files.createDirectory(machine.folder.resolve("papers")).resolve("letter"), "from " + name);
        List<String> command = new ArrayList<>();
        if (Files.getAttribute(folder, "unix:uid").equals(0)) {
            tool("chown", "-R", NOBODY + ":" + NOBODY, machine.folder);
            command.addAll(List.of(
                    Programs.require("setpriv").toString(),
                    "--reuid=" + NOBODY,
                    "--regid=" + NOBODY,
                    "--clear-groups"));
        }
        // These nodes hold one small file, so the optimising compiler would only cost time.
        String options = "ANGEL_OPTS=-XX:TieredStopAtLevel=1 -Djava.io.tmpdir=" + machine.folder.resolve("tmp");
        command.addAll(List.of(
                "env", "-C", machine.folder.toString(), "HOME=" + machine.folder, options, launcher.toString()));
        machine.launchWith(command);
        return machine;
    }

    /** Waits for both even if one fails, so that no node is started after the test has ended. */
    private static void together(Runnable one, Runnable other) {
        CompletableFuture<Void> beside = CompletableFuture.runAsync(one);
        try {
            other.run();
        } finally {
            beside.join();
        }
    }

    private static String start(Machine machine) {
        String phrase = machine.init(machine.folder.getFileName().toString());
        machine.json("backup", "add", "papers", "--to", "/papers");
        machine.serve();
        machine.json("backup", "run");
        return phrase;
    }

    private static void assertRecovers(Machine fresh, String phrase, Machine friend, String letter) {
        fresh.runWithInput(phrase, "recover", "--from", friend.peers()).succeeded();
        fresh.json("restore", "/papers", "--to", "back");
        assertThat(fresh.folder.resolve("back/letter")).hasContent(letter);
    }

    @Test
    void thePackageAndTheArchiveBackUpToEachOtherAndRecover() throws IOException {
        Files.setPosixFilePermissions(folder, PosixFilePermissions.fromString("rwxr-xr-x"));
        Path root = folder.resolve("root");
        Path deb = TARGET.resolve("angel_" + VERSION + "_all.deb");
        tool("dpkg-deb", "-x", deb, root);
        assertThat(tool("dpkg-deb", "-f", deb, "Depends")).contains("java17-runtime-headless");
        tool("desktop-file-validate", root.resolve("usr/share/applications/angel.desktop"));
        assertThat(List.of(
                        "bash-completion/completions/angel", "doc/angel/docs/install.md", "doc/angel/THIRD-PARTY.md"))
                .allSatisfy(file ->
                        assertThat(root.resolve("usr/share").resolve(file)).isNotEmptyFile());
        assertThat(Folders.files(root.resolve("usr/share/doc/angel/licenses")))
                .anyMatch(file -> file.toString().matches(".*weupnp.*/license.txt"));
        Path programs = Files.createDirectory(folder.resolve("my $programs & 100%"));
        tool("tar", "-xzf", TARGET.resolve(ARCHIVE + ".tar.gz"), "-C", programs);
        Path packaged = root.resolve("usr/bin/angel");
        Path unpacked = programs.resolve(ARCHIVE + "/bin/angel");

        Machine a = user("a", packaged);
        Machine b = user("b", unpacked);
        Map<Machine, String> phrases = new ConcurrentHashMap<>();
        together(() -> phrases.put(a, start(a)), () -> phrases.put(b, start(b)));
        a.befriend(b);
        a.awaitSafe();
        b.awaitSafe();
        assertThat(Files.getAttribute(a.home.resolve("keys/node"), "unix:uid")).isNotEqualTo(0);

        Machine newA = user("new-a", packaged);
        Machine newB = user("new-b", unpacked);
        together(
                () -> assertRecovers(newA, phrases.get(a), b, "from a"),
                () -> assertRecovers(newB, phrases.get(b), a, "from b"));
    }

    @Test
    void theZipHasALauncherForWindowsWithItsLineEnds() throws IOException {
        try (ZipFile zip = new ZipFile(TARGET.resolve(ARCHIVE + ".zip").toFile())) {
            assertThat(zip.stream().map(ZipEntry::getName))
                    .contains(ARCHIVE + "/bin/angel", ARCHIVE + "/lib/angel.jar", ARCHIVE + "/lib/jvm.options");
            assertThat(zip.getInputStream(zip.getEntry(ARCHIVE + "/bin/angel.cmd")))
                    .asString(java.nio.charset.StandardCharsets.US_ASCII)
                    .startsWith("@echo off\r\n")
                    .doesNotContainPattern("[^\r]\n");
        }
    }
}
