package angel.node;

import static org.assertj.core.api.Assertions.assertThat;

import angel.base.LocalDisk;
import angel.keys.ServerCertificate;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DriveCertificateTest {
    private static final Instant NOW = Instant.parse("2026-01-01T00:00:00Z");

    @TempDir
    Path folder;

    @Test
    void certificateIsKeptUntilItRunsOutOrIsDamaged() throws IOException {
        var home = new Home(folder, new LocalDisk());
        Files.createDirectories(folder.resolve("keys"));
        ServerCertificate first = DriveCertificate.generated(home, NOW);
        Instant late = first.expires().minus(Duration.ofDays(30));

        assertThat(DriveCertificate.generated(home, NOW.plus(Duration.ofDays(700)))
                        .certificatePem())
                .isEqualTo(first.certificatePem());
        assertThat(DriveCertificate.generated(home, late).expires()).isAfter(first.expires());

        Files.writeString(DriveCertificate.generatedFile(home), "damaged");
        String replaced = DriveCertificate.generated(home, late).certificatePem();
        assertThat(DriveCertificate.generatedFile(home)).hasContent(replaced);
    }
}
