package angel.keys;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import angel.base.Malformed;
import angel.base.Programs;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ServerCertificateTest {
    private static final Instant NOW = Instant.parse("2026-01-01T00:00:00Z");

    @TempDir
    Path folder;

    @Test
    void generatedOneNamesOnlyLoopbackAndCanVouchForNoOther() throws Exception {
        ServerCertificate made = ServerCertificate.forLoopback(NOW);
        var certificate = (X509Certificate) CertificateFactory.getInstance("X.509")
                .generateCertificate(
                        new ByteArrayInputStream(made.certificatePem().getBytes(UTF_8)));

        certificate.verify(certificate.getPublicKey());
        assertThat(certificate.getBasicConstraints()).isEqualTo(-1);
        assertThat(certificate.getSubjectAlternativeNames().stream()
                        .map(name -> name.get(1).toString()))
                .containsExactly("localhost", "127.0.0.1", "0:0:0:0:0:0:0:1");
        assertThat(Duration.between(certificate.getNotBefore().toInstant(), made.expires()))
                .isLessThan(Duration.ofDays(825));
        assertThat(ServerCertificate.parse(made.certificatePem(), made.keyPem()).keyPem())
                .isEqualTo(made.keyPem());
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "genrsa -traditional -out key 2048",
                "genpkey -algorithm RSA -out key",
                "ecparam -name secp384r1 -genkey -out key",
                "genpkey -algorithm ed25519 -out key"
            })
    void keysThatOpenSslWritesAreRead(String makeKey) throws Exception {
        openssl(makeKey);
        openssl("req -x509 -key key -subj /CN=test -out certificate");
        String both = read("key") + read("certificate");

        ServerCertificate parsed = ServerCertificate.parse(both, both);

        assertThat(parsed.certificatePem()).isEqualTo(read("certificate"));
        assertThat(parsed.serverContext()).isNotNull();
    }

    @Test
    void eachMistakeIsNamed() throws Exception {
        ServerCertificate made = ServerCertificate.forLoopback(NOW);
        String certificate = made.certificatePem();
        openssl("genpkey -algorithm ed25519 -aes256 -pass pass:secret -out locked");

        assertRefused(made.keyPem(), certificate, "no certificate");
        assertRefused(certificate, certificate, "no private key");
        assertRefused(certificate, ServerCertificate.forLoopback(NOW).keyPem(), "not the certificate's");
        assertRefused(certificate, read("locked"), "passphrase");
        assertRefused(certificate.substring(0, 200), made.keyPem(), "damaged");
    }

    private static void assertRefused(String certificate, String key, String reason) {
        assertThatThrownBy(() -> ServerCertificate.parse(certificate, key))
                .isInstanceOf(Malformed.class)
                .hasMessageContaining(reason);
    }

    private String read(String name) throws IOException {
        return Files.readString(folder.resolve(name));
    }

    private void openssl(String arguments) throws Exception {
        var builder = new ProcessBuilder(Programs.require("openssl").toString());
        builder.command().addAll(List.of(arguments.split(" ", -1)));
        Process process =
                builder.directory(folder.toFile()).redirectErrorStream(true).start();
        String output = new String(process.getInputStream().readAllBytes(), UTF_8);
        assertThat(process.waitFor()).as(output).isZero();
    }
}
