package angel.node;

import static org.assertj.core.api.Assertions.assertThat;

import angel.base.LocalDisk;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SecretsOfAHomeTest {
    @TempDir
    Path folder;

    @Test
    void aTokenThatHasBecomeNoiseIsMadeAnewAndOneThatTheUserChoseStays() throws IOException {
        Home home = new Home(folder, new LocalDisk());
        Path file = Files.createDirectory(folder.resolve("keys")).resolve("admin-token");

        Files.write(file, new byte[] {'a', (byte) 0x93, 7, 'b'});
        assertThat(home.adminToken(new Random(1))).matches("\\w{26}");

        Files.writeString(file, "my own!\r\n");
        assertThat(home.adminToken(new Random(1))).isEqualTo("my own!");
    }

    @Test
    void theStumpOfASecretIsReplacedAndTheOwnerIsTold() throws IOException {
        Home home = new Home(folder, new LocalDisk());
        Path keys = Files.createDirectory(folder.resolve("keys"));
        Files.writeString(keys.resolve("drive-password"), "k");
        Files.writeString(keys.resolve("admin-token"), "");

        assertThat(home.drivePassword(new Random(1))).hasSize(26);
        assertThat(home.adminToken(new Random(2))).hasSize(26);
        assertThat(home.metricsToken(new Random(3))).hasSize(26);

        assertThat(home.warnings())
                .map(warning -> warning.substring(0, warning.indexOf(',')))
                .containsExactly("keys/drive-password was damaged", "keys/admin-token was damaged");
    }

    @Test
    void aShortSecretThatTheUserMayHaveChosenStaysWithAWarning() throws IOException {
        Home home = new Home(folder, new LocalDisk());
        Path file = Files.createDirectory(folder.resolve("keys")).resolve("drive-password");

        for (String chosen : List.of("abc\n", "abcdefgh")) {
            Files.writeString(file, chosen);
            assertThat(home.drivePassword(new Random(1))).isEqualTo(chosen.trim());
            assertThat(home.warnings()).singleElement().asString().contains("could be guessed");
        }
    }

    @Test
    void damagedOptionsOfTheLastRunAreWrittenAnew() throws IOException {
        Home home = new Home(folder, new LocalDisk());
        Files.writeString(folder.resolve("drive.json"), "{");
        DriveOptions options = new DriveOptions(true, null, List.of("nas"));

        options.remember(home);

        assertThat(DriveOptions.last(home)).isEqualTo(options);
    }
}
