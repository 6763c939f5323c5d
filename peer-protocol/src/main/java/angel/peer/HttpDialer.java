package angel.peer;

import static java.util.Objects.requireNonNull;

import angel.keys.DeviceKey;
import angel.keys.Generation;
import angel.keys.OwnerId;
import java.util.LinkedHashMap;
import java.util.Map;
import org.apache.hc.client5.http.config.ConnectionConfig;
import org.apache.hc.client5.http.config.TlsConfig;
import org.apache.hc.client5.http.impl.classic.CloseableHttpClient;
import org.apache.hc.client5.http.impl.classic.HttpClients;
import org.apache.hc.client5.http.impl.io.PoolingHttpClientConnectionManagerBuilder;
import org.apache.hc.client5.http.ssl.DefaultClientTlsStrategy;
import org.apache.hc.client5.http.ssl.HostnameVerificationPolicy;
import org.apache.hc.client5.http.ssl.NoopHostnameVerifier;
import org.apache.hc.core5.io.CloseMode;
import org.apache.hc.core5.util.TimeValue;
import org.apache.hc.core5.util.Timeout;
import org.jspecify.annotations.Nullable;

/** Dials over the real network, with one pool of connections for each pinned key. */
public final class HttpDialer implements Dialer {
    private static final Timeout CONNECT = Timeout.ofSeconds(5);
    private static final Timeout HANDSHAKE = Timeout.ofSeconds(15);
    /** Long, because a host may have to rebuild its index before it can answer. */
    private static final Timeout SILENCE = Timeout.ofMinutes(5);

    private static final int CONNECTIONS = 8;
    private static final int MAX_POOLS = 512;
    private static final org.apache.hc.core5.http.config.Http1Config REPLY_HEAD =
            org.apache.hc.core5.http.config.Http1Config.custom()
                    .setMaxLineLength(4096)
                    .setMaxHeaderCount(32)
                    .build();

    private record Pin(@Nullable OwnerId owner, long generation) {
        boolean accepts(Generation shown) {
            return owner == null || (shown.owner().equals(owner) && shown.number() >= generation);
        }
    }

    private final DeviceKey device;
    private final Throttles throttles;
    private final Map<Pin, CloseableHttpClient> clients = new LinkedHashMap<>(16, 0.75f, /* accessOrder= */ true);
    private boolean closed;

    public HttpDialer(DeviceKey device, Throttles throttles) {
        this.device = device;
        this.throttles = throttles;
    }

    @Override
    public Peer dial(Address address, OwnerId owner, long generation) {
        return new RemotePeer(
                new Link(client(new Pin(owner, generation)), address, device.generation(), throttles, owner));
    }

    @Override
    public Peer dialUnknown(Address address) {
        return new RemotePeer(new Link(client(new Pin(null, 0)), address, device.generation(), throttles, null));
    }

    private synchronized CloseableHttpClient client(Pin pin) {
        if (closed) {
            throw new Unreachable("Angel is shutting down.", null);
        }
        CloseableHttpClient client = clients.computeIfAbsent(pin, this::newClient);
        if (clients.size() > MAX_POOLS) {
            requireNonNull(clients.remove(clients.keySet().iterator().next())).close(CloseMode.IMMEDIATE);
        }
        return client;
    }

    private CloseableHttpClient newClient(Pin pin) {
        return HttpClients.custom()
                .setConnectionManager(PoolingHttpClientConnectionManagerBuilder.create()
                        // The key is the identity. A name proves nothing, and changes.
                        .setTlsSocketStrategy(new DefaultClientTlsStrategy(
                                Tls.context(device, pin::accepts),
                                HostnameVerificationPolicy.CLIENT,
                                NoopHostnameVerifier.INSTANCE))
                        .setDefaultTlsConfig(TlsConfig.custom()
                                .setSupportedProtocols(Tls.PROTOCOL)
                                .setHandshakeTimeout(HANDSHAKE)
                                .build())
                        .setDefaultConnectionConfig(ConnectionConfig.custom()
                                .setConnectTimeout(CONNECT)
                                .setSocketTimeout(SILENCE)
                                .setValidateAfterInactivity(TimeValue.ofMilliseconds(200))
                                .build())
                        .setConnectionFactory(
                                org.apache.hc.client5.http.impl.io.ManagedHttpClientConnectionFactory.builder()
                                        .http1Config(REPLY_HEAD)
                                        .build())
                        .setMaxConnPerRoute(CONNECTIONS)
                        .build())
                // So that a friend who fell asleep is noticed by a handshake, not by five minutes of silence.
                .setKeepAliveStrategy((response, context) -> TimeValue.ofSeconds(10))
                .disableAutomaticRetries()
                .disableRedirectHandling()
                .disableContentCompression()
                .disableCookieManagement()
                .disableAuthCaching()
                .disableConnectionState()
                .setUserAgent("Angel")
                .build();
    }

    @Override
    public synchronized void close() {
        closed = true;
        clients.values().forEach(client -> client.close(CloseMode.IMMEDIATE));
    }
}
