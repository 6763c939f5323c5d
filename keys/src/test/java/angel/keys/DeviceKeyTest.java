package angel.keys;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import angel.base.Malformed;
import angel.keys.secret.NodeKeys;
import angel.keys.secret.Phrase;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.util.Random;
import java.util.concurrent.FutureTask;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLServerSocket;
import javax.net.ssl.SSLSocket;
import javax.net.ssl.TrustManager;
import javax.net.ssl.X509TrustManager;
import org.junit.jupiter.api.Test;

class DeviceKeyTest {
    private static final int TIMEOUT_MILLIS = 60_000;

    private final Random random = new Random(1);
    private final DeviceKey alice =
            NodeKeys.certify(Phrase.random(random), 1, random).deviceKey();
    private final DeviceKey bob =
            NodeKeys.certify(Phrase.random(random), 2, random).deviceKey();

    @Test
    void mutualTlsTellsEachSideWhoTheOtherIs() throws Exception {
        InetAddress loopback = InetAddress.getLoopbackAddress();
        try (var server = (SSLServerSocket) tls(bob).getServerSocketFactory().createServerSocket(0, 1, loopback)) {
            server.setNeedClientAuth(true);
            server.setSoTimeout(TIMEOUT_MILLIS);
            FutureTask<Generation> seenByBob = new FutureTask<>(() -> {
                try (var socket = (SSLSocket) server.accept()) {
                    return peerOf(socket);
                }
            });
            new Thread(seenByBob).start();
            try (var socket = (SSLSocket) tls(alice).getSocketFactory().createSocket(loopback, server.getLocalPort())) {
                assertThat(peerOf(socket)).isEqualTo(bob.generation());
            }
            // Only now: closing a TLS socket waits for the other side to close too.
            assertThat(seenByBob.get()).isEqualTo(alice.generation());
        }
    }

    @Test
    void certificateIsSelfSignedAndNeverExpires() throws GeneralSecurityException {
        X509Certificate certificate = alice.certificate();

        certificate.verify(certificate.getPublicKey());
        assertThat(certificate.getNotBefore().toInstant()).isEqualTo("1970-01-01T00:00:00Z");
        assertThat(certificate.getNotAfter().toInstant()).isEqualTo("9999-12-31T23:59:59Z");
    }

    @Test
    void generationCopiedIntoAnotherKeysCertificateIsRefused() {
        X509Certificate copied = new DeviceKey(alice.generation(), new SigningKey(new byte[32])).certificate();

        assertThatThrownBy(() -> DeviceKey.generationOf(copied))
                .isInstanceOf(Malformed.class)
                .hasMessageContaining("not the one that its owner certified");
    }

    @Test
    void missingOrDamagedExtensionIsRefused() throws CertificateException {
        byte[] good = alice.certificate().getEncoded();
        int version = new String(good, ISO_8859_1)
                        .indexOf(new String(alice.generation().owner().bytes(), ISO_8859_1))
                - 1;
        // The end of the extension's name, the value's tag and length, and the generation's version and number.
        for (int at : new int[] {version - 7, version - 3, version - 1, version, version + 40}) {
            byte[] bytes = good.clone();
            bytes[at] ^= 2;
            var certificate = (X509Certificate)
                    CertificateFactory.getInstance("X.509").generateCertificate(new ByteArrayInputStream(bytes));

            assertThatThrownBy(() -> DeviceKey.generationOf(certificate), "byte %d", at)
                    .isInstanceOf(Malformed.class);
        }
    }

    private static Generation peerOf(SSLSocket socket) throws IOException {
        socket.setSoTimeout(TIMEOUT_MILLIS);
        socket.getOutputStream().write(42);
        assertThat(socket.getInputStream().read()).isEqualTo(42);
        assertThat(socket.getSession().getProtocol()).isEqualTo("TLSv1.3");
        return DeviceKey.generationOf((X509Certificate) socket.getSession().getPeerCertificates()[0]);
    }

    private static SSLContext tls(DeviceKey key) throws GeneralSecurityException, IOException {
        char[] password = "unused".toCharArray();
        KeyStore store = KeyStore.getInstance("PKCS12");
        store.load(null, null);
        store.setKeyEntry("device", key.privateKey(), password, new X509Certificate[] {key.certificate()});
        KeyManagerFactory keys = KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
        keys.init(store, password);
        SSLContext context = SSLContext.getInstance("TLSv1.3");
        context.init(keys.getKeyManagers(), new TrustManager[] {new AnyGeneration()}, null);
        return context;
    }

    private static final class AnyGeneration implements X509TrustManager {
        @Override
        public void checkClientTrusted(X509Certificate[] chain, String authType) {
            DeviceKey.generationOf(chain[0]);
        }

        @Override
        public void checkServerTrusted(X509Certificate[] chain, String authType) {
            DeviceKey.generationOf(chain[0]);
        }

        @Override
        public X509Certificate[] getAcceptedIssuers() {
            return new X509Certificate[0];
        }
    }
}
