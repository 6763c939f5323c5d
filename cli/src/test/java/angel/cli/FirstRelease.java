package angel.cli;

import static org.assertj.core.api.Assertions.assertThat;

import angel.base.Folders;
import angel.base.Programs;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.concurrent.TimeUnit;

/**
 * The first release as a program. It is built from git history into {@code target/first-release} and kept there, unless
 * the variable {@code ANGEL_FIRST_RELEASE} names a checkout of it.
 */
final class FirstRelease {
    private static final String COMMIT = "10aefa45d83079e66c7fdecb4aa5e670b6ba67f0";
    private static final long PATIENCE_MINUTES = 15;

    private FirstRelease() {}

    /** Without git, Maven or the commit, the test is skipped, or fails when {@code CI=true}. */
    static Path launcher() throws IOException, InterruptedException {
        String given = System.getenv("ANGEL_FIRST_RELEASE");
        if (given != null && !given.isEmpty()) {
            Path launcher = Path.of(given, "angel").toAbsolutePath();
            assertThat(launcher).as("the launcher in ANGEL_FIRST_RELEASE").isExecutable();
            return launcher;
        }
        Path target = Path.of(System.getProperty("angel.target"));
        Path checkout = target.resolve("first-release");
        // Test classes run in several processes at once.
        try (FileChannel turns = FileChannel.open(
                target.resolve("first-release.lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE)) {
            turns.lock();
            if (!Files.exists(checkout.resolve(COMMIT))) {
                build(checkout);
                Files.createFile(checkout.resolve(COMMIT));
            }
        }
        return checkout.resolve("angel");
    }

    private static void build(Path checkout) throws IOException, InterruptedException {
        String git = Programs.require("git").toString();
        String tar = Programs.require("tar").toString();
        Programs.require("mvn");
        if (Files.exists(checkout)) {
            Folders.delete(checkout);
        }
        Files.createDirectories(checkout);
        Path log = checkout.resolve("build.log");
        Path archive = checkout.resolve("sources.tar");
        Path repository =
                Path.of(System.getProperty("angel.launcher")).toRealPath().getParent();
        if (!succeeds(repository, log, git, "archive", "--output", archive.toString(), COMMIT)) {
            Files.deleteIfExists(archive);
        }
        Programs.require(
                archive,
                "The first release, commit %s, is not in this checkout's history; 'git fetch --unshallow' brings it. %s"
                        .formatted(COMMIT, Machine.read(log)));
        // The launcher builds the jar when it is first run.
        boolean isBuilt = succeeds(checkout, log, tar, "-xmf", archive.toString())
                && succeeds(checkout, log, checkout.resolve("angel").toString(), "--version");
        assertThat(isBuilt)
                .as("the first release builds: %s", Machine.read(log))
                .isTrue();
    }

    private static boolean succeeds(Path folder, Path log, String... command) throws IOException, InterruptedException {
        Process process = new ProcessBuilder(command)
                .directory(folder.toFile())
                .redirectErrorStream(true)
                .redirectOutput(log.toFile())
                .start();
        if (!process.waitFor(PATIENCE_MINUTES, TimeUnit.MINUTES)) {
            process.descendants().forEach(ProcessHandle::destroyForcibly);
            process.destroyForcibly();
            return false;
        }
        return process.exitValue() == 0;
    }
}
