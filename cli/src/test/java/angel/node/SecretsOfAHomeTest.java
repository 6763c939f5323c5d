package angel.node;

import static org.assertj.core.api.Assertions.assertThat;

import angel.base.LocalDisk;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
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
}
