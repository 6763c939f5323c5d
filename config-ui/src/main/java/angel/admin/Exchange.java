package angel.admin;

import static java.nio.charset.StandardCharsets.UTF_8;

import angel.base.Failure;
import angel.base.Sizes;
import angel.peer.Paced;
import com.fasterxml.jackson.core.JacksonException;
import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Arrays;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import org.eclipse.jetty.http.HttpHeader;
import org.eclipse.jetty.http.HttpStatus;
import org.eclipse.jetty.io.Content;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.jspecify.annotations.Nullable;

/** One request to the admin port, and the ways to answer it. Every answer has the same protective headers. */
record Exchange(Request request, Response response) {
    private static final int MAX_JSON_BYTES = 256 << 10;
    private static final Duration BODY_GRACE = Duration.ofMinutes(2);
    private static final Pattern LOOPBACK =
            Pattern.compile("(127\\.0\\.0\\.1|localhost|\\[::1])(:[0-9]{1,5})?", Pattern.CASE_INSENSITIVE);
    private static final String POLICY =
            "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
                    + "base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'";

    /** A request that is turned down with another status than 409. */
    static final class Rejected extends Failure {
        private final int status;

        Rejected(int status, String sentence) {
            super(sentence);
            this.status = status;
        }
    }

    Exchange {
        protect(response);
        // A sync can be silent for hours.
        request.addIdleTimeoutListener(timeout -> false);
    }

    private static void protect(Response response) {
        response.getHeaders()
                .put("Content-Security-Policy", POLICY)
                .put("X-Content-Type-Options", "nosniff")
                .put("Referrer-Policy", "no-referrer")
                .put("Cross-Origin-Resource-Policy", "same-origin")
                .put("Cross-Origin-Opener-Policy", "same-origin")
                .put(HttpHeader.CACHE_CONTROL, "no-store");
    }

    String method() {
        return request.getMethod();
    }

    String path() {
        return request.getHttpURI().getPath();
    }

    String header(String name) {
        return Objects.requireNonNullElse(request.getHeaders().get(name), "");
    }

    /** Another name for this machine is one that a web site may have rebound to it. The port is free, for tunnels. */
    void requireLoopbackName() {
        if (!LOOPBACK.matcher(header("Host")).matches()) {
            throw new Rejected(
                    HttpStatus.FORBIDDEN_403,
                    "Call this port as 127.0.0.1 or localhost. From another machine, use an SSH tunnel.");
        }
    }

    void requireOwnOrigin() {
        String origin = header("Origin");
        String site = header("Sec-Fetch-Site");
        if (!(origin.isEmpty() || origin.equalsIgnoreCase("http://" + header("Host")))
                || !Set.of("", "none", "same-origin").contains(site)) {
            throw new Rejected(HttpStatus.FORBIDDEN_403, "Only Angel's own page may call this from a browser.");
        }
    }

    InputStream body() {
        return new Paced(Content.Source.asInputStream(request), BODY_GRACE);
    }

    <Q> Q json(Class<Q> type) throws IOException {
        byte[] body;
        try (InputStream in = body()) {
            body = in.readNBytes(MAX_JSON_BYTES + 1);
        }
        if (body.length > MAX_JSON_BYTES) {
            throw new Rejected(
                    HttpStatus.PAYLOAD_TOO_LARGE_413,
                    "A request may be %s at most.".formatted(Sizes.format(MAX_JSON_BYTES)));
        }
        return parse(body, type);
    }

    static <Q> Q parse(byte[] body, Class<Q> type) throws IOException {
        Q value;
        try {
            value = Json.MAPPER.readValue(body.length == 0 ? "{}".getBytes(UTF_8) : body, type);
        } catch (JacksonException e) {
            throw new Rejected(HttpStatus.BAD_REQUEST_400, "The request is not the JSON object that this route takes.");
        }
        if (value == null || hasMissingField(value)) {
            throw new Rejected(HttpStatus.BAD_REQUEST_400, "The request lacks a field that this route needs.");
        }
        return value;
    }

    private static boolean hasMissingField(Object value) {
        JsonNode fields = Json.MAPPER.valueToTree(value);
        return Arrays.stream(value.getClass().getRecordComponents())
                .anyMatch(field -> !field.getAnnotatedType().isAnnotationPresent(Nullable.class)
                        && fields.path(field.getName()).isNull());
    }

    void reply(Object value) throws IOException {
        send("application/json", Json.format(value).getBytes(UTF_8));
    }

    void send(String type, byte[] body) throws IOException {
        response.getHeaders().put(HttpHeader.CONTENT_TYPE, type).put(HttpHeader.CONTENT_LENGTH, body.length);
        Content.Sink.write(response, true, ByteBuffer.wrap(body));
    }

    void refuse(Failure failure) throws IOException {
        response.reset();
        protect(response);
        response.setStatus(failure instanceof Rejected rejected ? rejected.status : HttpStatus.CONFLICT_409);
        if (response.getStatus() == HttpStatus.UNAUTHORIZED_401 || response.getStatus() == HttpStatus.FORBIDDEN_403) {
            // One who went on asking and never read the refusals would come to hold a thread.
            response.getHeaders().put(HttpHeader.CONNECTION, "close");
        }
        reply(new Json.Problem(String.valueOf(failure.getMessage())));
    }
}
