package angel.graph.clone;

import static org.assertj.core.api.Assertions.assertThat;

import angel.base.Disk;
import angel.base.LocalDisk;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.logging.Logger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class OrdersTest {
    private static final String NAME = "0123456789abcdef0123456789abcdef";

    private final Disk disk = new LocalDisk();

    @TempDir
    Path folder;

    private List<String> warningsAfterFinding(String name) {
        disk.replace(folder.resolve(name), new byte[20]);
        List<String> warnings = new ArrayList<>();
        Logger log = Logger.getLogger(Orders.class.getName());
        log.setFilter(record -> !warnings.add(record.getMessage()));
        try {
            assertThat(new Orders(disk, folder, Instant.EPOCH).all()).isEmpty();
        } finally {
            log.setFilter(null);
        }
        assertThat(disk.list(folder)).isEmpty();
        return warnings;
    }

    @Test
    void anOrderThatACrashCutShortIsNotCalledDamaged() {
        assertThat(warningsAfterFinding(NAME + ".next")).isEmpty();
    }

    @Test
    void anOrderThatHasRottedIsReported() {
        assertThat(warningsAfterFinding(NAME)).singleElement().asString().contains("damaged order");
    }
}
