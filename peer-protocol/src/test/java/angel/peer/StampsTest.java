package angel.peer;

import static org.assertj.core.api.Assertions.assertThat;

import angel.base.Disk;
import angel.base.LocalDisk;
import angel.base.TestClock;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class StampsTest {
    @TempDir
    Path home;

    @Test
    void theyRiseAcrossARestartAfterTheClockWasSetBack() {
        TestClock clock = new TestClock();
        Disk disk = new LocalDisk();
        disk.createFolders(home.resolve("store"));
        Stamps stamps = new Stamps(disk, home, clock, 0);
        clock.advance(Duration.ofDays(3650));
        stamps.next();
        clock.advance(Duration.ofHours(23));
        long last = stamps.next();

        clock.advance(Duration.ofDays(-3650));

        assertThat(new Stamps(disk, home, clock, 0).next()).isGreaterThan(last);
    }
}
