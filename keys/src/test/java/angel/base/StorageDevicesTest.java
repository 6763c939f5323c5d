package angel.base;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** On a copy of the shape of Linux's list of block devices. */
class StorageDevicesTest {
    @TempDir
    Path sys;

    private StorageDevices devices;

    @BeforeEach
    void layOut() throws IOException {
        devices = new StorageDevices(Files.createDirectory(sys.resolve("class")));
        for (String name :
                List.of("diska", "diska/diska1", "diska/diska2", "diskb", "diskb/diskb1", "crypt", "mirror")) {
            Path device = Files.createDirectories(sys.resolve("devices").resolve(name));
            Files.createSymbolicLink(sys.resolve("class").resolve(device.getFileName()), device);
            if (name.contains("/")) {
                Files.createFile(device.resolve("partition"));
            }
        }
        buildOn("crypt", "diska2");
        buildOn("mirror", "crypt");
        buildOn("mirror", "diskb1");
    }

    private void buildOn(String upper, String lower) throws IOException {
        Files.createSymbolicLink(
                Files.createDirectories(sys.resolve("devices").resolve(upper).resolve("slaves"))
                        .resolve(lower),
                sys.resolve("class").resolve(lower));
    }

    @Test
    void partitionsAndVolumesLeadToTheirDisks() throws IOException {
        assertThat(devices.disksUnder("/dev/diska1")).containsExactly("disk diska");
        assertThat(devices.disksUnder("/dev/crypt")).containsExactly("disk diska");
        assertThat(devices.disksUnder("/dev/mirror")).containsExactly("disk diska", "disk diskb");
        assertThat(devices.disksUnder("/dev/disk3s1s1")).containsExactly("disk disk3");
    }

    @Test
    void whatIsNoBlockDeviceHasNoDisk() throws IOException {
        assertThat(devices.disksUnder("tmpfs")).isEmpty();
        assertThat(devices.disksUnder("//nas/backup")).isEmpty();
        assertThat(devices.disksUnder("/dev/unknown")).isEmpty();
    }

    @Test
    void twoFoldersOfOneFileSystemShareADevice() throws IOException {
        assertThat(devices.holding(sys.resolve("class")))
                .isNotEmpty()
                .isEqualTo(devices.holding(sys.resolve("devices")));
    }
}
