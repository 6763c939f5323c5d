package angel.cli;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import angel.base.LocalDisk;
import angel.base.Programs;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.extension.AnnotatedElementContext;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.io.TempDirFactory;

/** The base of end-to-end tests: machines in a temporary folder, whose processes end with the test. */
abstract class Machines {
    /** For tests of what a real file system does, or of what happens while it syncs. The others may run in memory. */
    static final class OnDisk implements TempDirFactory {
        @Override
        public Path createTempDirectory(AnnotatedElementContext element, ExtensionContext test) throws IOException {
            return Files.createTempDirectory(Path.of(System.getProperty("angel.disk")), "junit");
        }
    }

    private static boolean archived;

    @TempDir
    Path folder;

    private final List<Machine> machines = new ArrayList<>();
    private final List<Path> mountPoints = new ArrayList<>();

    /**
     * The launcher archives Angel's classes at the first short command, which takes seconds. Without this, forks would
     * each do that at the same time, and nodes started earlier would go without.
     */
    @BeforeAll
    static void archiveClasses(@TempDir Path scratch) throws IOException {
        if (!archived) {
            Path turns = Path.of(System.getProperty("angel.target"), "archiving.lock");
            try (FileChannel file = FileChannel.open(turns, StandardOpenOption.CREATE, StandardOpenOption.WRITE)) {
                file.lock();
                new Machine(scratch.resolve("first")).run("--version").succeeded();
            }
            archived = true;
        }
    }

    Machine machine(String name) {
        Machine machine = new Machine(folder.resolve(name));
        machines.add(machine);
        return machine;
    }

    Machine serving(String name) {
        Machine machine = machine(name);
        machine.init(name);
        machine.serve();
        return machine;
    }

    /** Makes a folder a small disk of its own until the test ends, or skips the test. */
    Path mountDisk(Path point, String... options) {
        new LocalDisk().createFolders(point);
        String all = String.join(
                ",", Stream.concat(Stream.of("size=96m"), Stream.of(options)).toList());
        assumeTrue(
                runProgram("mount", "-t", "tmpfs", "-o", all, "none", point.toString())
                                .exit()
                        == 0,
                "This user may not mount a file system.");
        mountPoints.add(point);
        return point;
    }

    private Machine.Run runProgram(String program, String... arguments) {
        ProcessBuilder builder = new ProcessBuilder(Programs.require(program).toString());
        builder.command().addAll(List.of(arguments));
        return new Machine(folder.resolve("system")).finish(builder, "");
    }

    @AfterEach
    void stopMachines() {
        machines.forEach(Machine::close);
        mountPoints.forEach(
                point -> runProgram("umount", "--lazy", point.toString()).succeeded());
    }
}
