package angel.node.spread;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import angel.base.Folders;
import angel.base.LocalDisk;
import angel.node.Origin;
import angel.node.TargetRoutes;
import java.nio.file.Path;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** A disk that is away, has moved, was wiped or loses a folder. */
class TargetChangeTest extends Circles {
    private final LocalDisk local = new LocalDisk();
    private Path usb;
    private Path drawer;

    @BeforeEach
    void fillADisk() {
        usb = folder.resolve("usb");
        drawer = folder.resolve("drawer");
        addTarget("usb", disk("usb"));
        write("/f", 1000);
        owner.sync();
    }

    private void unplug() {
        local.rename(usb, drawer);
        local.createFolders(usb);
    }

    private TargetRoutes.Target set(String newName, Path place, Long quota, boolean replace) {
        return owner.api()
                .call(
                        TargetRoutes.SET,
                        new TargetRoutes.Change(
                                "usb", newName, place == null ? null : place.toString(), null, quota, replace));
    }

    @Test
    void oneThatIsAwayIsRenamedAndLimitedWithNothingWrittenInItsPlace() {
        String id = owner.status().friends().get(0).owner();
        unplug();

        set("red", usb, 1L << 30, false);
        assertThat(trySync()).isFalse();
        assertThat(usb).isEmptyDirectory();

        local.rename(drawer, usb);
        owner.sync();
        assertThat(owner.status().friends())
                .singleElement()
                .matches(red -> red.name().equals("red") && red.owner().equals(id) && red.quotaThere() == 1L << 30);
    }

    @Test
    void aNewPlaceIsTakenOnlyIfTheCopyIsThere() {
        unplug();
        Path wrong = folder.resolve("wrong");

        assertThatThrownBy(() -> set("red", wrong, null, false)).hasMessageContaining("nothing was changed");
        assertThat(wrong).doesNotExist();

        set(null, drawer, null, false);
        owner.sync();
    }

    @Test
    void theAdviceForAWipedDiskFillsItAgain() {
        assertThatThrownBy(() -> set(null, null, null, true)).hasMessageContaining("holds a copy");
        Folders.delete(usb);
        local.createFolders(usb);
        trySync();
        assertThat(owner.status().warnings().toString()).contains("angel target set NAME --replace");
        assertThatThrownBy(() -> addTarget("usb", disk("usb"))).hasMessageContaining("angel target set NAME --replace");

        set(null, null, null, true);
        owner.sync();

        assertThat(owner.status().friends())
                .singleElement()
                .matches(target -> target.name().equals("usb"));
        recover(new Origin.Folder(usb));
        assertAllRead();
    }

    @Test
    void aFolderThatGoesMissingDuringATransferIsNotAFullDisk() {
        write("/more", 3_000_000);
        AtomicInteger writes = new AtomicInteger();
        owner.disk.watch(step -> {
            if (step.file().startsWith(packs(usb)) && writes.incrementAndGet() == 6) {
                Folders.delete(usb.resolve("store/packs"));
            }
        });

        trySync();
        assertThat(writes).hasValueGreaterThanOrEqualTo(6);
        assertThat(owner.status().warnings().toString()).doesNotContain("is full");

        pass(2);
        owner.sync();
        recover(new Origin.Folder(usb));
        assertAllRead();
    }
}
