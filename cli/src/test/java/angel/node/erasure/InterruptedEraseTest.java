package angel.node.erasure;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import angel.admin.ErasureStatus;
import angel.base.Failure;
import angel.node.Upkeep;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Wherever an erasure is cut short, either nothing has happened or the next start finishes it. */
class InterruptedEraseTest {
    private static final int BYTES = 5000;
    private static final byte[] OLDER = Ciphertext.noise(BYTES);
    private static final byte[] NEWER = Ciphertext.noise(BYTES + 1);
    private static final byte[] MOVED_OUT = Ciphertext.noise(100);
    private static final byte[] UNSEALED = Ciphertext.noise(101);

    private Neighbours nodes;
    private Resident owner;
    private Ciphertext ciphertext;

    @BeforeEach
    void fill(@TempDir Path folder) {
        nodes = new Neighbours(folder);
        owner = nodes.add("owner");
        owner.init();
        owner.createFolder("/folder");
        owner.write("/folder/secret", OLDER);
        owner.write("/folder/leaving", MOVED_OUT);
        owner.tree().endEpoch();
        owner.write("/folder/secret", NEWER);
        owner.move("/folder/leaving", "/left");
        owner.write("/unsealed", UNSEALED);
        ciphertext = new Ciphertext().addFilesOver(BYTES, owner.home);
    }

    @AfterEach
    void stop() {
        nodes.close();
    }

    @Test
    void byACrash() {
        Crashes crashes = new Crashes(owner.home);
        owner.disk.watch(crashes);
        owner.erase("/folder");
        owner.disk.watch(step -> {});

        Set<Boolean> outcomes = new HashSet<>();
        crashes.images().forEach((image, how) -> {
            restartFrom(image);
            outcomes.add(isErasedOrElseUntouched(how));
        });
        assertThat(outcomes).containsExactlyInAnyOrder(false, true);
    }

    @Test
    void byAStepThatTheDiskRefuses() {
        owner.stop();
        Image before = Image.of(owner.home);
        owner.start();
        Set<Boolean> outcomes = new HashSet<>();
        for (int failing = 0; ; failing++) {
            restartFrom(before);
            List<WatchedDisk.Step> steps = new ArrayList<>();
            int last = failing;
            owner.disk.watch(step -> {
                steps.add(step);
                if (steps.size() == last + 1) {
                    throw new Failure("The disk failed.");
                }
            });
            Failure failure = catchThrowableOfType(Failure.class, () -> owner.erase("/folder"));
            owner.disk.watch(step -> {});
            if (steps.size() <= failing) {
                break;
            }
            owner.stop();
            owner.start();
            String how = "refused the " + steps.get(failing);
            boolean isErased = isErasedOrElseUntouched(how);
            assertThat(isErased || failure != null).as(how).isTrue();
            outcomes.add(isErased);
        }
        assertThat(outcomes).containsExactlyInAnyOrder(false, true);
    }

    private void restartFrom(Image image) {
        owner.stop();
        image.restore(owner.home);
        owner.start();
    }

    private boolean isErasedOrElseUntouched(String how) {
        List<byte[]> versions = owner.versions("/folder/secret");
        if (versions.isEmpty()) {
            assertThat(owner.erasures()).as(how).singleElement().matches(ErasureStatus::isFinal);
            assertThat(ciphertext.holders(owner.home)).as(how).isEmpty();
            assertThat(owner.versions("/folder/leaving")).as(how).isEmpty();
        } else {
            assertThat(versions).as(how).containsExactly(NEWER, OLDER);
            assertThat(owner.erasures()).as(how).isEmpty();
        }
        assertThat(owner.versions("/left")).as(how).containsExactly(MOVED_OUT);
        assertThat(owner.versions("/unsealed")).as(how).containsExactly(UNSEALED);
        assertThat(owner.api().call(Upkeep.CHECK, new Upkeep.Check(true, false)).damaged())
                .as(how)
                .isZero();
        return versions.isEmpty();
    }
}
