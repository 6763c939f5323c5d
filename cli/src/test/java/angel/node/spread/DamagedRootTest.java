package angel.node.spread;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import angel.base.Folders;
import angel.base.LocalDisk;
import java.util.Arrays;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** A home whose last revision is cut off, and whose only other copy is on a disk. */
class DamagedRootTest extends Circles {
    @BeforeEach
    void cutTheLastRevisionOff() {
        addTarget("usb", disk("usb"));
        write("/f", 50_000);
        owner.sync();
        owner.stop();
        Folders.damage(Folders.files(packs(owner.home)).get(0), pack -> Arrays.copyOf(pack, pack.length - 100));
    }

    @Test
    void aTargetMendsItAtTheStart() {
        owner.start();

        assertAllRead();
        owner.sync();
    }

    @Test
    void whileTheTargetIsAwayTheRefusalNamesItAndNothingIsLost() {
        new LocalDisk().rename(folder.resolve("usb"), folder.resolve("drawer"));
        assertThatThrownBy(owner::start).hasMessageContaining("target").hasMessageContaining("usb");

        new LocalDisk().rename(folder.resolve("drawer"), folder.resolve("usb"));
        owner.start();
        assertAllRead();
    }
}
