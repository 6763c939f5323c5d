package angel.peer;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import angel.base.TestClock;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpHandler;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Against a mock router on loopback, which is found without multicast. */
class PortMappingTest {
    private static final InetAddress LOOPBACK = InetAddress.getLoopbackAddress();
    private static final String OURS = "127.0.0.1";
    private static final String NEIGHBOURS = "127.0.0.9";
    private static final String DESCRIPTION = """
            <root xmlns="urn:schemas-upnp-org:device-1-0"><device><serviceList>
            <service><serviceType>urn:schemas-upnp-org:service:WANCommonInterfaceConfig:1</serviceType></service>
            <service><serviceType>urn:schemas-upnp-org:service:WANIPConnection:1</serviceType>
            <controlURL>/control?a&amp;b</controlURL></service>
            </serviceList></device></root>""";

    private final TestClock clock = new TestClock();
    private final Map<Integer, String> table = new ConcurrentHashMap<>();
    private final List<String> leases = new CopyOnWriteArrayList<>();
    private final List<String> requests = new CopyOnWriteArrayList<>();
    private volatile String outside = "203.0.113.5";
    private volatile boolean permanentOnly;
    private volatile HttpHandler description = exchange -> answer(exchange, 200, DESCRIPTION);
    private boolean present = true;
    private int searches;
    private HttpServer server;
    private final PortMapping mapping = new PortMapping(clock, (bound, goOn) -> search());

    @BeforeEach
    void start() throws IOException {
        server = HttpServer.create(new InetSocketAddress(LOOPBACK, 0), 0);
        server.createContext("/", exchange -> {
            requests.add(exchange.getRequestURI().toString());
            (exchange.getRequestMethod().equals("POST") ? (HttpHandler) this::control : description).handle(exchange);
        });
        server.start();
        mapping.switchTo(true);
    }

    @AfterEach
    void stop() {
        server.stop(0);
    }

    private String url(String path) {
        return "http://127.0.0.1:" + server.getAddress().getPort() + path;
    }

    private Router describe() throws IOException {
        return Router.describedAt(url("/root.xml"), LOOPBACK, LOOPBACK);
    }

    private Optional<Router> search() {
        searches++;
        try {
            return present ? Optional.of(describe()) : Optional.empty();
        } catch (IOException e) {
            throw new AssertionError(e);
        }
    }

    private void control(HttpExchange exchange) throws IOException {
        String request = new String(exchange.getRequestBody().readAllBytes(), UTF_8);
        if (request.contains("GetExternalIPAddress")) {
            answer(exchange, 200, "<NewExternalIPAddress>" + outside + "</NewExternalIPAddress>");
            return;
        }
        int port = Integer.parseInt(field(request, "NewExternalPort"));
        if (request.contains("AddPortMapping")) {
            String lease = field(request, "NewLeaseDuration");
            if (permanentOnly && !lease.equals("0")) {
                answer(exchange, 500, "<errorCode>725</errorCode>");
                return;
            }
            // As careless routers do, whoever has the port.
            table.put(port, field(request, "NewInternalClient"));
            leases.add(lease);
        } else if (request.contains("DeletePortMapping")) {
            table.remove(port);
        } else if (!table.containsKey(port)) {
            answer(exchange, 500, "<errorCode>714</errorCode>");
            return;
        }
        answer(
                exchange,
                200,
                "<r><NewInternalClient>%s</NewInternalClient><NewInternalPort>6221</NewInternalPort></r>"
                        .formatted(table.get(port)));
    }

    private static String field(String xml, String name) {
        return xml.replaceFirst("(?s).*<" + name + ">(.*?)<.*", "$1");
    }

    private static void answer(HttpExchange exchange, int status, String body) throws IOException {
        try (exchange) {
            exchange.sendResponseHeaders(status, 0);
            exchange.getResponseBody().write(body.getBytes(UTF_8));
        }
    }

    private void tickAfter(Duration time) {
        clock.advance(time);
        mapping.tick(new InetSocketAddress(6221));
    }

    @Test
    void nothingIsSentWhileOffNorForANodeOnLoopback() {
        mapping.switchTo(false);
        tickAfter(Duration.ofDays(1));
        assertThat(mapping.trouble()).isEmpty();
        mapping.switchTo(true);
        mapping.tick(new InetSocketAddress(LOOPBACK, 6221));
        assertThat(mapping.trouble().orElseThrow()).contains("--peer-listen");
        mapping.close();
        assertThat(searches).isZero();
    }

    @Test
    void theLeaseIsRenewedHalfWayAndAfterARestartAndGivenUpAtTheEnd() {
        tickAfter(Duration.ZERO);
        assertThat(mapping.outside()).contains(new Address("203.0.113.5", 6221));
        assertThat(requests).containsOnly("/root.xml", "/control?a&b");
        tickAfter(PortMapping.CHECK_EVERY);
        assertThat(leases).containsExactly("3600");
        tickAfter(PortMapping.LEASE.dividedBy(2));
        assertThat(leases).hasSize(2);

        table.clear();
        outside = "203.0.113.6";
        tickAfter(PortMapping.CHECK_EVERY);
        assertThat(table).containsOnly(Map.entry(6221, OURS));
        assertThat(mapping.outside()).contains(new Address("203.0.113.6", 6221));

        mapping.close();
        tickAfter(PortMapping.LEASE);
        assertThat(table).isEmpty();
        assertThat(mapping.outside()).isEmpty();
    }

    @Test
    void anotherMachinesPortIsNeitherTakenNorRemoved() {
        table.put(6221, NEIGHBOURS);
        tickAfter(Duration.ZERO);
        int port = mapping.outside().orElseThrow().port();
        assertThat(table).containsOnly(Map.entry(6221, NEIGHBOURS), Map.entry(port, OURS));

        PortMapping afterACrash = new PortMapping(clock, (bound, goOn) -> search());
        afterACrash.switchTo(true);
        afterACrash.tick(new InetSocketAddress(6221));
        assertThat(afterACrash.outside()).isEqualTo(mapping.outside());

        table.put(port, NEIGHBOURS);
        mapping.close();
        assertThat(table).containsOnlyKeys(6221, port);
    }

    @Test
    void aRouterWithoutLeasesIsAskedForAPermanentMapping() {
        permanentOnly = true;
        tickAfter(Duration.ZERO);
        assertThat(leases).containsExactly("0");
        assertThat(mapping.trouble()).isEmpty();
    }

    @Test
    void aMissingRouterIsSoughtLessAndLessOftenUntilItIsBack() {
        present = false;
        for (int tick = 0; tick < 16; tick++) {
            tickAfter(PortMapping.CHECK_EVERY);
        }
        assertThat(searches).isEqualTo(5);
        assertThat(mapping.trouble().orElseThrow()).startsWith("No router answers");
        present = true;
        tickAfter(PortMapping.LONGEST_WAIT);
        assertThat(mapping.trouble()).isEmpty();
        assertThat(mapping.outside()).isPresent();
    }

    @ParameterizedTest
    @ValueSource(strings = {"10.1.2.3", "172.16.0.1", "192.168.1.2", "100.64.0.1", "192.0.0.2", "127.0.0.1"})
    void aPrivateOutsideAddressIsAWarningAndIsNotAnnounced(String address) {
        outside = address;
        tickAfter(Duration.ZERO);
        assertThat(mapping.outside()).isEmpty();
        assertThat(mapping.trouble().orElseThrow()).contains(address + ", is itself private");
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "0.0.0.0", "localhost"})
    void whatIsNoAddressIsNeitherLookedUpNorShown(String address) {
        outside = address;
        tickAfter(Duration.ZERO);
        assertThat(mapping.outside()).isEmpty();
        assertThat(mapping.trouble().orElseThrow()).contains("has no public address");
    }

    @Test
    void aDeviceCannotPointAnywhereButAtItself() throws IOException {
        InetAddress other = InetAddress.getByName(NEIGHBOURS);
        assertThatIOException().isThrownBy(() -> Router.describedAt(url("/elsewhere"), other, LOOPBACK));
        String byName = url("/elsewhere").replace(OURS, "localhost");
        for (String text : List.of(
                DESCRIPTION.replace("/control", byName),
                DESCRIPTION.replace("<device>", "<URLBase>" + byName + "</URLBase><device>"),
                "<!DOCTYPE root SYSTEM \"" + url("/elsewhere") + "\">" + DESCRIPTION)) {
            description = exchange -> answer(exchange, 200, text);
            assertThatIOException().as(text).isThrownBy(this::describe);
        }
        description = exchange -> {
            exchange.getResponseHeaders().add("Location", url("/elsewhere"));
            answer(exchange, 302, "");
        };
        assertThatIOException().isThrownBy(this::describe);
        assertThat(requests).containsOnly("/root.xml");
    }

    @Test
    void anAnswerThatIsTooLongTooDeepOrEndlessIsGivenUp() {
        for (String text :
                List.of(DESCRIPTION + " ".repeat(RouterHttp.MAX_BYTES), "<a>".repeat(15_000) + "</a>".repeat(15_000))) {
            description = exchange -> answer(exchange, 200, text);
            assertThatIOException().isThrownBy(this::describe);
        }
        description = exchange -> {
            try (exchange) {
                exchange.sendResponseHeaders(200, 0);
                // Never silent for long enough to be timed out. It ends when the caller hangs up.
                for (int sent = 0; sent < 600; sent++) {
                    exchange.getResponseBody().write(' ');
                    exchange.getResponseBody().flush();
                    LockSupport.parkNanos(Duration.ofMillis(100).toNanos());
                }
                exchange.getResponseBody().write(DESCRIPTION.getBytes(UTF_8));
            }
        };
        assertThatIOException().isThrownBy(this::describe);
    }

    @Test
    void onlyTheSameNetworkIsListenedTo() throws IOException {
        InetAddress own = InetAddress.getByName("192.168.7.2");
        assertThat(RouterSearch.isNeighbour(InetAddress.getByName("192.168.7.254"), own, 24))
                .isTrue();
        assertThat(RouterSearch.isNeighbour(InetAddress.getByName("192.168.6.1"), own, 24))
                .isFalse();
    }
}
