package angel.admin;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import angel.base.Failure;
import angel.peer.Paced;
import angel.peer.Servers;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.eclipse.jetty.http.HttpException;
import org.eclipse.jetty.http.HttpStatus;
import org.eclipse.jetty.io.Content;
import org.eclipse.jetty.server.Handler;
import org.eclipse.jetty.server.HttpConfiguration;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.server.Server;
import org.eclipse.jetty.server.ServerConnector;
import org.eclipse.jetty.util.BufferUtil;
import org.eclipse.jetty.util.Callback;
import org.eclipse.jetty.util.Promise;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Serves the page, the API, downloads and metrics, and decides who gets which. */
public final class AdminServer implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(AdminServer.class);
    private static final int MAX_THREADS = 32;
    /** Room for the longest path of an upload, percent-encoded. */
    private static final int MAX_HEAD_BYTES = 64 << 10;

    private static final int MAX_SIGN_IN_BYTES = 1024;
    private static final String SIGN_IN = "POST /session";

    private interface Answer {
        void give() throws IOException;
    }

    /** The open node. */
    public record Backend(LocalApi api, Transfers transfers) {}

    record SignIn(String code) {}

    record SignedIn(String token) {}

    private final LocalApi own;
    private final Supplier<Optional<Backend>> backend;
    private final Access access;
    private final ServerConnector connector;

    /** The routes in {@code own} are served even while there is no backend, as during a recovery. */
    public AdminServer(InetSocketAddress address, LocalApi own, Supplier<Optional<Backend>> backend, Access access)
            throws IOException {
        this.own = own;
        this.backend = backend;
        this.access = access;
        Server server = Servers.create("admin", MAX_THREADS);
        HttpConfiguration http = new HttpConfiguration();
        http.setSendServerVersion(false);
        http.setRequestHeaderSize(MAX_HEAD_BYTES);
        connector = new ServerConnector(server, 1, 1, Servers.http(http));
        Servers.bind(connector, address);
        own.on(Access.LINK, nothing -> access.link(connector.getLocalPort()));
        Servers.start(server, new Handler.Abstract() {
            @Override
            public boolean handle(Request request, Response response, Callback callback) {
                receive(new Exchange(request, response), callback);
                return true;
            }
        });
    }

    public int port() {
        return connector.getLocalPort();
    }

    private void receive(Exchange exchange, Callback callback) {
        if (!SIGN_IN.equals(exchange.method() + " " + exchange.path())) {
            finish(exchange, callback, () -> route(exchange));
            return;
        }
        // The one body that is read from a caller without a token, so no thread waits for it.
        Content.Source.asRetainableByteBuffer(
                exchange.request(),
                null,
                /* direct= */ false,
                MAX_SIGN_IN_BYTES,
                Promise.from(
                        body -> {
                            byte[] json = BufferUtil.toArray(body.getByteBuffer());
                            exchange.request()
                                    .getContext()
                                    .execute(() -> finish(exchange, callback, () -> signIn(exchange, json)));
                        },
                        failure -> exchange.request()
                                .getContext()
                                .execute(() -> finish(exchange, callback, () -> {
                                    throw new Exchange.Rejected(
                                            HttpStatus.BAD_REQUEST_400, "The sign-in was cut off, or is too long.");
                                }))));
    }

    private void signIn(Exchange exchange, byte[] json) throws IOException {
        exchange.requireLoopbackName();
        exchange.requireOwnOrigin();
        exchange.reply(new SignedIn(access.signIn(Exchange.parse(json, SignIn.class).code)
                .orElseThrow(() -> new Exchange.Rejected(
                        HttpStatus.UNAUTHORIZED_401,
                        "That link was used already, or has expired: run 'angel ui' for a new one."))));
    }

    private static void finish(Exchange exchange, Callback callback, Answer answer) {
        try {
            answer(exchange, answer);
            callback.succeeded();
        } catch (IOException | Failure e) {
            // Breaking the connection is how a download that has begun shows that it is not whole.
            callback.failed(Paced.gaveUp(e) ? new HttpException.RuntimeException(HttpStatus.REQUEST_TIMEOUT_408) : e);
        }
    }

    private static void answer(Exchange exchange, Answer answer) throws IOException {
        try {
            answer.give();
        } catch (RuntimeException e) {
            if (!(e instanceof Failure)) {
                LOG.error("A command failed.", e);
            }
            Failure failure = e instanceof Failure known
                    ? known
                    : new Exchange.Rejected(
                            HttpStatus.INTERNAL_SERVER_ERROR_500,
                            "The command failed through a fault in Angel; the log has the details.");
            if (exchange.response().isCommitted()) {
                throw failure;
            }
            exchange.refuse(failure);
        }
    }

    private void route(Exchange exchange) throws IOException {
        exchange.requireLoopbackName();
        String path = exchange.path();
        String call = exchange.method() + " " + path;
        if (!path.startsWith("/api/")
                && !path.startsWith(Transfers.DOWNLOADS)
                && !path.equals("/metrics")
                && !path.equals("/session")) {
            Page.serve(exchange);
            return;
        }
        exchange.requireOwnOrigin();
        String authorization = exchange.header("Authorization");
        if (call.startsWith("GET " + Transfers.DOWNLOADS)) {
            node().transfers.download(exchange);
        } else if (call.equals("GET /metrics") && access.admitsToMetrics(authorization)) {
            LocalApi api = node().api;
            exchange.send(
                    Metrics.TYPE,
                    Metrics.of(api.call(Route.STATUS), List.of(api.call(BackupRoutes.LIST)))
                            .getBytes(UTF_8));
        } else if (!access.admits(authorization)) {
            throw new Exchange.Rejected(
                    HttpStatus.UNAUTHORIZED_401,
                    "Send 'Authorization: Bearer' with the token from keys/%s-token in the node's home."
                            .formatted(path.equals("/metrics") ? "metrics" : "admin"));
        } else if (call.equals("DELETE /session")) {
            access.signOut(authorization);
            exchange.reply(new Route.Nothing());
        } else if (call.equals(Transfers.UPLOAD)) {
            node().transfers.upload(exchange);
        } else {
            LocalApi api = own.find(exchange.method(), path).isPresent() ? own : node().api;
            call(
                    api,
                    api.find(exchange.method(), path)
                            .orElseThrow(() -> new Exchange.Rejected(
                                    HttpStatus.NOT_FOUND_404,
                                    "The running node has no such route: if you updated Angel, restart it.")),
                    exchange);
        }
    }

    private Backend node() {
        return backend.get()
                .orElseThrow(() -> new Exchange.Rejected(
                        HttpStatus.SERVICE_UNAVAILABLE_503,
                        "Angel is starting, or in the middle of a recovery: try again when that is done."));
    }

    private static <Q, A> void call(Api api, Route<Q, A> route, Exchange exchange) throws IOException {
        exchange.reply(requireNonNull(api.call(route, exchange.json(route.request()))));
    }

    @Override
    public void close() {
        Servers.stop(connector);
    }
}
