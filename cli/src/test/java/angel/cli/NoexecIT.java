package angel.cli;

import static org.assertj.core.api.Assertions.assertThat;

import angel.base.Folders;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;

/** Folders from which no native library can be loaded, as on a NAS or a hardened system. */
@EnabledOnOs(OS.LINUX)
class NoexecIT extends Machines {
    private static final String COMPRESSIBLE = "words ".repeat(10_000);

    private Machine machine;

    private void mountNoexec(Path path) throws IOException {
        mountDisk(path, "noexec");
        Files.createDirectories(machine.folder.resolve("tmp"));
    }

    @Test
    void filesAreStoredAndReadThoughTheTemporaryFolderRunsNothing() throws IOException {
        machine = machine("nas");
        mountNoexec(machine.folder.resolve("tmp"));
        machine.init("nas");
        machine.serve();

        machine.put("a", COMPRESSIBLE);
        machine.stop();
        machine.json("restore", "/a", "--to", folder.resolve("out").toString());

        assertThat(folder.resolve("out/a")).hasContent(COMPRESSIBLE);
        assertThat(Folders.files(machine.home))
                .noneMatch(file -> file.toString().endsWith(".so"));
    }

    @Test
    void ifTheHomeRunsNothingEitherTheStartAndEachBackupSayWhatToDo() throws IOException {
        machine = machine("nas");
        mountNoexec(machine.folder);
        machine.init("nas");
        machine.serve();
        Path source = Files.createDirectory(folder.resolve("source"));
        Files.writeString(source.resolve("a"), COMPRESSIBLE);
        machine.json("backup", "add", source.toString(), "--to", "/source");

        machine.run("backup", "run").failedSaying("noexec", "java.io.tmpdir");

        assertThat(machine.api("status").get("alerts").toString()).contains("noexec");
        assertThat(Folders.files(machine.folder))
                .filteredOn(file -> file.toString().endsWith(".out.err"))
                .singleElement()
                .satisfies(printed -> assertThat(printed).content().contains("noexec"));
    }
}
