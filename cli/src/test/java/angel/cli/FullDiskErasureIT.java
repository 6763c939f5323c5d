package angel.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import angel.admin.ErasureStatus;
import angel.base.Disk;
import angel.base.DiskFile;
import angel.base.DiskFull;
import angel.base.LocalDisk;
import angel.node.Home;
import angel.node.HomeLock;
import angel.node.erasure.Ciphertext;
import angel.node.erasure.Image;
import angel.node.erasure.Neighbours;
import angel.node.erasure.Resident;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Erasing on a file system that has not one byte free. */
class FullDiskErasureIT extends Machines {
    private static final int BYTES = 20_000;
    private static final byte[] KEPT = Ciphertext.noise(100);

    private Machine machine;
    private Neighbours nodes;
    private Resident owner;
    private Ciphertext ciphertext;

    @BeforeEach
    void mount() {
        machine = machine("small");
        mountDisk(machine.folder);
        nodes = new Neighbours(machine.folder);
        new LocalDisk().createFolders(machine.folder.resolve("tmp"));
        owner = nodes.add("home");
        // As every command that sets a home up does.
        new HomeLock(new Home(owner.home, new LocalDisk())).close();
        owner.init();
        owner.write("/secret", Ciphertext.noise(BYTES));
        owner.write("/kept", KEPT);
        ciphertext = new Ciphertext().addFilesOver(BYTES, owner.home);
    }

    @AfterEach
    void stopNodes() {
        if (nodes != null) {
            nodes.close();
        }
    }

    @Test
    void whileTheNodeRuns() {
        fillTheDisk();
        owner.erase("/secret");
        assertErased();
    }

    @Test
    void afterTheNodeWasStopped() {
        owner.stop();
        eraseWithTheCommand();
    }

    @Test
    void afterTheNodeWasKilled() {
        Image running = Image.of(owner.home);
        owner.stop();
        running.restore(owner.home);
        eraseWithTheCommand();
    }

    private void eraseWithTheCommand() {
        fillTheDisk();
        machine.run("erase", "/secret", "--yes").succeeded();
        assertThat(ciphertext.holders(owner.home)).isEmpty();
        owner.start();
        assertErased();
    }

    private void assertErased() {
        assertThat(ciphertext.holders(owner.home)).isEmpty();
        assertThat(owner.erasures()).singleElement().matches(ErasureStatus::isFinal);
        assertThat(owner.versions("/secret")).isEmpty();
        assertThat(owner.versions("/kept")).containsExactly(KEPT);
    }

    private void fillTheDisk() {
        Disk disk = new LocalDisk();
        byte[] chunk = new byte[1 << 20];
        try (DiskFile filler = disk.open(machine.folder.resolve("filler"))) {
            assertThatThrownBy(() -> {
                        while (true) {
                            filler.write(filler.size(), chunk);
                        }
                    })
                    .isInstanceOf(DiskFull.class);
        }
        assertThat(disk.freeBytes(owner.home)).isZero();
    }
}
