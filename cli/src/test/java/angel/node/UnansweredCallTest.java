package angel.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import angel.admin.Api;
import angel.admin.ErasureStatus;
import angel.admin.RemoteApi;
import angel.admin.Route;
import angel.base.Daemons;
import angel.base.Failure;
import angel.base.Waiting;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** A command waits for a node that works, and not for one that is frozen. */
@Timeout(value = 90, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class UnansweredCallTest {
    private static final Duration PATIENCE = Duration.ofSeconds(2);

    @Test
    void everyKindOfCallFailsWhenThePortIsOpenAndNothingAnswers() throws IOException {
        // The system accepts connections for a stopped process in the same way.
        try (ServerSocket frozen = new ServerSocket(0, 50, InetAddress.getLoopbackAddress())) {
            Api node = new RemoteApi(frozen.getLocalPort(), "token", PATIENCE);

            assertThatThrownBy(() -> node.call(Route.STATUS))
                    .isInstanceOf(Failure.class)
                    .hasMessageContaining("no sign of life for 2 seconds");
            assertThatThrownBy(() -> node.call(Route.SYNC)).hasMessageContaining("may then still carry out");
        }
    }

    @Test
    void aNodeThatIsAliveMayTakeLongOverAnythingButItsStatus() throws IOException {
        CountDownLatch statusHasFailed = new CountDownLatch(1);
        HttpServer busy = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        busy.setExecutor(Daemons.pool("busy"));
        busy.createContext("/", exchange -> {
            if (exchange.getRequestURI().getPath().startsWith("/api/")) {
                Waiting.upTo(Duration.ofMinutes(1), statusHasFailed::await);
            }
            exchange.sendResponseHeaders(200, 2);
            exchange.getResponseBody().write(new byte[] {'[', ']'});
            exchange.close();
        });
        busy.start();
        try {
            Api node = new RemoteApi(busy.getAddress().getPort(), "token", PATIENCE);
            CompletableFuture<ErasureStatus[]> work = CompletableFuture.supplyAsync(() -> node.call(Erasures.LIST));

            assertThatThrownBy(() -> node.call(Route.STATUS)).hasMessageContaining("not given its status in 8 seconds");

            assertThat(work).isNotDone();
            statusHasFailed.countDown();
            assertThat(work.join()).isEmpty();
        } finally {
            busy.stop(0);
        }
    }
}
