package angel.peer;

import angel.keys.DeviceKey;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import org.eclipse.jetty.server.HttpConfiguration;
import org.eclipse.jetty.server.SecureRequestCustomizer;
import org.eclipse.jetty.server.Server;
import org.eclipse.jetty.server.ServerConnector;
import org.eclipse.jetty.server.SslConnectionFactory;
import org.eclipse.jetty.util.ssl.SslContextFactory;

/** The port that friends dial. */
public final class PeerServer implements AutoCloseable {
    private static final int MAX_THREADS = 48;
    static final Duration IDLE_TIMEOUT = Duration.ofMinutes(2);
    /** Room for the ids of the largest GET. */
    private static final int MAX_REQUEST_HEAD_BYTES = Wire.MAX_IDS_PER_GET * 65 + 4096;

    private final Server server;
    private final ServerConnector connector;

    /** Takes the port at once, so that a busy one is known before anything else is done. */
    public PeerServer(InetSocketAddress address, DeviceKey device) throws IOException {
        SslContextFactory.Server tls = new SslContextFactory.Server();
        // Any device key may shake hands, since an invited stranger has to. The host judges each request.
        tls.setSslContext(Tls.context(device, generation -> true));
        tls.setNeedClientAuth(true);
        tls.setIncludeProtocols(Tls.PROTOCOL);
        HttpConfiguration http = new HttpConfiguration();
        http.setSendServerVersion(false);
        http.setRequestHeaderSize(MAX_REQUEST_HEAD_BYTES);
        http.setInputBufferSize(64 << 10);
        http.addCustomizer(new SecureRequestCustomizer(/* sniHostCheck= */ false));
        server = Servers.create("peer", MAX_THREADS);
        connector = new ServerConnector(server, 1, 1, new SslConnectionFactory(tls, "http/1.1"), Servers.http(http));
        connector.setIdleTimeout(IDLE_TIMEOUT.toMillis());
        Servers.bind(connector, address);
    }

    public void start(Host host, Throttles throttles) {
        Servers.start(server, new PeerHandler(host, throttles));
    }

    public int port() {
        return connector.getLocalPort();
    }

    @Override
    public void close() {
        Servers.stop(connector);
    }
}
