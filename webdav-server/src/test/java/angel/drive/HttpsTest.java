package angel.drive;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import angel.keys.ServerCertificate;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.nio.file.Files;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.CertificateFactory;
import java.time.Instant;
import java.util.List;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class HttpsTest extends DriveTest {
    private ServerCertificate certificate;

    @BeforeEach
    void serveHttps() throws IOException {
        // Clients judge a certificate by the real time.
        certificate = ServerCertificate.forLoopback(Instant.now());
        serveInstead(new Admission(USER, PASSWORD, List.of("proxy.example"), certificate.serverContext()));
    }

    @Override
    Connection connect() throws IOException {
        try {
            KeyStore trusted = KeyStore.getInstance("PKCS12");
            trusted.load(null, null);
            trusted.setCertificateEntry(
                    "drive",
                    CertificateFactory.getInstance("X.509")
                            .generateCertificate(new ByteArrayInputStream(
                                    certificate.certificatePem().getBytes(UTF_8))));
            TrustManagerFactory trust = TrustManagerFactory.getInstance("PKIX");
            trust.init(trusted);
            SSLContext context = SSLContext.getInstance("TLS");
            context.init(null, trust.getTrustManagers(), null);
            return new Connection(
                    context.getSocketFactory().createSocket(InetAddress.getLoopbackAddress(), server.port()));
        } catch (GeneralSecurityException e) {
            throw new AssertionError(e);
        }
    }

    @Test
    void curlAcceptsTheCertificateForBothNamesOnceItIsTrusted() throws Exception {
        givenFile("/file", "content");
        Files.writeString(folder.resolve("trusted.pem"), certificate.certificatePem());

        for (String host : List.of("localhost", "127.0.0.1")) {
            String url = "https://" + host + ":" + server.port() + "/file";
            assertThat(run("curl", "-fsS", "--cacert", "trusted.pem", "-u", USER + ":" + PASSWORD, url))
                    .isEqualTo("content");
            assertThat(attempt("curl", "-fsS", url).output()).contains("certificate");
        }
    }

    @Test
    void proxysNameNeedNotBeInTheCertificate() throws IOException {
        assertThat(send("GET", "/", "Host: proxy.example").status()).isEqualTo(200);
    }

    @Test
    void findersUploadWithoutItsLastChunkIsCommitted() throws IOException {
        try (Connection connection = connect()) {
            connection.begin("PUT", "/file", "Transfer-Encoding: chunked", "X-Expected-Entity-Length: 5");
            connection.send("5\r\nwhole\r\n");

            assertThat(connection.answer().status()).isEqualTo(201);
        }
        assertThat(contentOf("/file")).isEqualTo("whole");
    }
}
