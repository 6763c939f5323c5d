package angel.keys;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import angel.base.DiskFull;
import angel.base.LocalDisk;
import angel.base.Malformed;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SlotFileTest {
    private static final byte[] OLD = "the old and rather longer value".getBytes(US_ASCII);
    private static final byte[] NEW = "the new one".getBytes(US_ASCII);

    private final OneFileDisk disk = new OneFileDisk();
    private final SlotFile slots = new SlotFile(disk, Path.of("slots"), 400);

    @Test
    void missingFileIsEmptyAndStaysMissing(@TempDir Path folder) {
        assertThat(new SlotFile(new LocalDisk(), folder.resolve("slots"), 400).read())
                .isEmpty();
        assertThat(folder).isEmptyDirectory();
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 400, 4050, 4051, 4096, 20_000})
    void valueAsLargeAsTheSlotFits(int size, @TempDir Path folder) {
        byte[] value = new byte[size];
        new Random(size).nextBytes(value);
        SlotFile file = new SlotFile(new LocalDisk(), folder.resolve("slots"), size);

        file.replace(value);

        assertThatThrownBy(() -> file.replace(new byte[size + 1])).isInstanceOf(IllegalArgumentException.class);
        assertThat(file.read()).contains(value);
    }

    @Test
    void replacingLeavesNoByteOfTheOldValueAndNeedsNoSpace() {
        slots.replace(OLD);
        disk.capacity = disk.cached.length;

        slots.replace(NEW);
        disk.cutPower(new Random(1));

        assertThat(new String(disk.cached, ISO_8859_1)).hasSize(8192).doesNotContain("old", "longer value");
        assertThat(slots.read()).contains(NEW);
        assertThat(disk.openFiles).isZero();
    }

    @Test
    void firstWriteToAFullDiskLeavesNoValue() {
        disk.capacity = 4096;

        assertThatThrownBy(() -> slots.replace(OLD)).isInstanceOf(DiskFull.class);
        assertThat(slots.read()).isEmpty();
    }

    @Test
    void eitherSlotCanRotAndIsMended() {
        slots.replace(OLD);
        slots.replace(NEW);
        byte[] intact = disk.cached.clone();
        for (int at = 0; at < intact.length; at += 7) {
            disk.cached[at] ^= 1;

            assertThat(slots.read()).contains(NEW);
            assertThat(disk.cached).isEqualTo(intact);
        }
    }

    @Test
    void fileCutShortKeepsItsFirstSlot() {
        slots.replace(OLD);
        disk.cached = Arrays.copyOf(disk.cached, 5000);

        assertThat(slots.read()).contains(OLD);
        assertThat(disk.cached).hasSize(8192);
    }

    @Test
    void twoRottenSlotsAreEmptyAndLeftAsTheyAre() {
        slots.replace(OLD);
        disk.cached[1] ^= 1;
        disk.cached[4097] ^= 2;
        byte[] rotten = disk.cached.clone();

        assertThat(slots.read()).isEmpty();
        assertThat(disk.cached).isEqualTo(rotten);
    }

    @Test
    void oneBadSectorIsMendedAndTwoAreReported() {
        slots.replace(OLD);

        disk.unreadable.add(0L);
        assertThat(slots.read()).contains(OLD);
        assertThat(disk.unreadable).isEmpty();

        disk.unreadable.addAll(List.of(0L, 4096L));
        assertThatThrownBy(slots::read).hasMessage("Bad sector.");
    }

    @Test
    void slotOfALaterVersionIsNotMistakenForRot() {
        slots.replace(OLD);
        disk.cached[0] = 2;
        System.arraycopy(Sha256.of(disk.cached, 0, 4064), 0, disk.cached, 4064, 32);

        assertThatThrownBy(slots::read).isInstanceOf(Malformed.class).hasMessageContaining("update Angel");
    }

    @Test
    void noRunOfKillsAndPowerCutsLosesTheValueOrBringsBackAnOlderOne() {
        Random random = new Random(1);
        slots.replace(new byte[] {0, 0});
        int settled = 0;
        for (int round = 1; round < 5000; round++) {
            disk.stepsUntilKilled = random.nextInt(7);
            try {
                if (random.nextBoolean()) {
                    slots.replace(ByteBuffer.allocate(2).putShort((short) round).array());
                    settled = round;
                } else {
                    int found = ByteBuffer.wrap(slots.read().orElseThrow()).getShort();
                    assertThat(found).as("round %d", round).isBetween(settled, round);
                    settled = found;
                }
                assertThat(Arrays.equals(disk.cached, 0, 4096, disk.cached, 4096, 8192))
                        .as("round %d", round)
                        .isTrue();
            } catch (OneFileDisk.Killed killed) {
                assertThat(disk.openFiles).isZero();
            }
            if (random.nextBoolean()) {
                disk.cutPower(random);
            }
        }
    }
}
