package angel.admin;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import angel.base.Failure;
import angel.base.Sizes;
import angel.peer.Servers;
import com.fasterxml.jackson.core.JacksonException;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetSocketAddress;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.Objects;
import java.util.Optional;
import org.eclipse.jetty.http.HttpHeader;
import org.eclipse.jetty.http.HttpStatus;
import org.eclipse.jetty.io.Content;
import org.eclipse.jetty.server.Handler;
import org.eclipse.jetty.server.HttpConfiguration;
import org.eclipse.jetty.server.HttpConnectionFactory;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.server.Server;
import org.eclipse.jetty.server.ServerConnector;
import org.eclipse.jetty.util.Callback;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Serves the API to whoever has its token. */
public final class AdminServer implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(AdminServer.class);
    private static final int MAX_THREADS = 24;
    private static final int MAX_REQUEST_BYTES = 256 << 10;

    private record Reply(int status, Object body) {
        static Reply problem(int status, @Nullable String sentence) {
            return new Reply(status, new Json.Problem(String.valueOf(sentence)));
        }
    }

    private final LocalApi api;
    private final byte[] authorization;
    private final ServerConnector connector;

    public AdminServer(InetSocketAddress address, LocalApi api, String token) throws IOException {
        this.api = api;
        this.authorization = ("Bearer " + token).getBytes(UTF_8);
        Server server = Servers.create("admin", MAX_THREADS);
        HttpConfiguration http = new HttpConfiguration();
        http.setSendServerVersion(false);
        connector = new ServerConnector(server, 1, 1, new HttpConnectionFactory(http));
        Servers.bind(connector, address);
        Servers.start(server, new Handler.Abstract() {
            @Override
            public boolean handle(Request request, Response response, Callback callback) throws IOException {
                Reply reply = answer(request);
                response.setStatus(reply.status);
                response.getHeaders()
                        .put(HttpHeader.CONTENT_TYPE, "application/json")
                        .put(HttpHeader.CACHE_CONTROL, "no-store");
                Content.Sink.write(response, true, Json.format(reply.body), callback);
                return true;
            }
        });
    }

    public int port() {
        return connector.getLocalPort();
    }

    private Reply answer(Request request) throws IOException {
        String shown = Objects.requireNonNullElse(request.getHeaders().get(HttpHeader.AUTHORIZATION), "");
        if (!MessageDigest.isEqual(shown.getBytes(UTF_8), authorization)) {
            return Reply.problem(
                    HttpStatus.UNAUTHORIZED_401,
                    "Send 'Authorization: Bearer' with the token from keys/admin-token in the node's home.");
        }
        Optional<Route<?, ?>> route =
                api.find(request.getMethod(), request.getHttpURI().getPath());
        if (route.isEmpty()) {
            return Reply.problem(
                    HttpStatus.NOT_FOUND_404, "The running node has no such route: if you updated Angel, restart it.");
        }
        byte[] body;
        try (InputStream in = Content.Source.asInputStream(request)) {
            body = in.readNBytes(MAX_REQUEST_BYTES + 1);
        }
        if (body.length > MAX_REQUEST_BYTES) {
            return Reply.problem(
                    HttpStatus.PAYLOAD_TOO_LARGE_413,
                    "A request may be %s at most.".formatted(Sizes.format(MAX_REQUEST_BYTES)));
        }
        // A sync can be silent for hours.
        request.addIdleTimeoutListener(timeout -> false);
        try {
            return call(route.get(), body.length == 0 ? "{}".getBytes(UTF_8) : body);
        } catch (JacksonException e) {
            return Reply.problem(
                    HttpStatus.BAD_REQUEST_400, "The request is not the JSON object that this route takes.");
        } catch (Failure e) {
            return Reply.problem(HttpStatus.CONFLICT_409, e.getMessage());
        } catch (RuntimeException e) {
            LOG.error("A command failed.", e);
            return Reply.problem(
                    HttpStatus.INTERNAL_SERVER_ERROR_500,
                    "The command failed through a fault in Angel; the log has the details.");
        }
    }

    private <Q, A> Reply call(Route<Q, A> route, byte[] body) throws IOException {
        Q request = Json.MAPPER.readValue(body, route.request());
        if (request == null || hasMissingField(request)) {
            return Reply.problem(HttpStatus.BAD_REQUEST_400, "The request lacks a field that this route needs.");
        }
        return new Reply(HttpStatus.OK_200, requireNonNull(api.call(route, request)));
    }

    private static boolean hasMissingField(Object request) {
        com.fasterxml.jackson.databind.JsonNode fields = Json.MAPPER.valueToTree(request);
        return Arrays.stream(request.getClass().getRecordComponents())
                .anyMatch(field -> !field.getAnnotatedType().isAnnotationPresent(Nullable.class)
                        && fields.path(field.getName()).isNull());
    }

    @Override
    public void close() {
        Servers.stop(connector);
    }
}
