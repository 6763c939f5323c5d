package angel.graph.backup;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import angel.base.Daemons;
import angel.base.Folders;
import angel.base.Programs;
import angel.graph.tree.TestTree;
import angel.graph.tree.TreePath;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/** A real tree, and a folder {@code source} that is backed up to {@code /b}. Trees are made and compared by GNU tools. */
abstract class BackupFixture {
    static final Duration EVERY = Duration.ofHours(6);

    @TempDir
    Path folder;

    Path source;
    TestTree drive;
    Backups backups;
    Plan plan;
    volatile InstantSource clock;
    private final Random random = new Random(3);
    private int restores;

    @BeforeEach
    void open() throws IOException {
        source = Files.createDirectory(folder.resolve("source"));
        drive = new TestTree(Files.createDirectory(folder.resolve("home")), 1);
        clock = drive.clock();
        start();
        plan = add(source, "/b");
    }

    @AfterEach
    void close() {
        backups.close();
        drive.close();
        sh("chmod -R u+rwx ..; rm -rf ../source/* ../out*");
    }

    void start() {
        backups = new Backups(new Backups.Parts(
                drive.tree(),
                drive.disk(),
                drive.home(),
                () -> clock.instant(),
                random,
                Daemons.pool("backup"),
                Instant.EPOCH));
    }

    void restart() {
        backups.close();
        drive.reopen();
        start();
    }

    Plan add(Path local, String target, String... excludes) {
        return backups.add(LocalNames.text(local), TreePath.parse(target), EVERY, List.of(excludes), false)
                .plan();
    }

    Report run() {
        Backups.Outcome outcome = backups.run(plan, false);
        assertThat(outcome.error()).isNull();
        return outcome.report();
    }

    Report runCleanly() {
        Report report = run();
        assertThat(report.problems()).isEmpty();
        return report;
    }

    Report restore(String path, Path into, boolean overwrite) {
        return backups.restore(TreePath.parse(path), null, LocalNames.text(into), overwrite);
    }

    /** Restores the backup into a new folder, which must equal the source in content, modes and times. */
    Path assertRestoresExactly() {
        Path out = folder.resolve("out" + restores++);
        assertThat(restore("/b", out, false).problems()).isEmpty();
        sh("diff -r --no-dereference . " + out);
        // Java 17 sets a link's time to the microsecond.
        String listing =
                "find . -printf '%p %y %m %l %T@\\0' | LC_ALL=C sed -zE '/ l 777 /s/.{4}$//' | LC_ALL=C sort -z | tr '\\0' '\\n' | cat -v";
        assertThat(sh("cd " + out + " && " + listing)).isEqualTo(sh(listing));
        return out;
    }

    /** The bytes that {@code work} adds to the store. */
    long bytesStoredBy(Runnable work) {
        drive.tree().endEpoch();
        long before = Folders.bytes(drive.home().resolve("store/packs"));
        work.run();
        drive.tree().endEpoch();
        return Folders.bytes(drive.home().resolve("store/packs")) - before;
    }

    void noise(String name, int length) {
        try {
            Files.createDirectories(source.resolve(name).getParent());
            Files.write(source.resolve(name), drive.noise(length));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Runs a script in the source, which must succeed, and returns what it printed. */
    String sh(String script) {
        try {
            Files.createDirectories(source);
            Process shell = new ProcessBuilder(Programs.require("sh").toString(), "-ec", script)
                    .directory(source.toFile())
                    .redirectErrorStream(true)
                    .start();
            String printed = new String(shell.getInputStream().readAllBytes(), UTF_8);
            assertThat(shell.onExit().join().exitValue())
                    .as("%s: %s", script, printed)
                    .isZero();
            return printed.strip();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
