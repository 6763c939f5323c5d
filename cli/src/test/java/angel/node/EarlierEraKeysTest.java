package angel.node;

import static org.assertj.core.api.Assertions.assertThat;

import angel.base.Encoder;
import angel.base.LocalDisk;
import angel.keys.Era;
import angel.keys.SlotFile;
import java.nio.file.Path;
import java.util.HexFormat;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class EarlierEraKeysTest {
    /** Era 258 with a threshold of 2, and its key. */
    private static final String ERA_KEY = "0000000000000102" + "02" + "5a".repeat(32);

    @Test
    void theStoredFormatOpensAndIsOverwrittenWhenDestroyed(@TempDir Path folder) {
        LocalDisk disk = new LocalDisk();
        Path file = folder.resolve("keys/merge-eras");
        disk.createFolders(file.getParent());
        new SlotFile(disk, file, 8140).replace(HexFormat.of().parseHex("0101" + ERA_KEY));

        EarlierEraKeys keys = new EarlierEraKeys(new Home(folder, disk));
        Encoder found = new Encoder();
        keys.find(new Era(258, 2)).orElseThrow().write(found);
        assertThat(found.toBytes()).asHexString().isEqualToIgnoringCase(ERA_KEY);

        keys.destroy();
        assertThat(disk.readAll(file)).asHexString().doesNotContainIgnoringCase("5a".repeat(32));
    }
}
