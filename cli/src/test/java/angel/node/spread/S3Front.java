package angel.node.spread;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Stands before an {@link S3Server}, and does what that cannot: fail, go away, list in short pages, and keep old versions. */
final class S3Front implements AutoCloseable {
    private static final Pattern ENTRY = Pattern.compile("<Contents>.*?</Contents>");
    private static final int PAGE = 5;

    volatile boolean away;
    volatile boolean readOnly;
    volatile int failEvery;
    /** If set, the bucket is versioned, and has a replaced version of this key unless it is empty. */
    volatile String oldVersion;

    final List<String> requests = new CopyOnWriteArrayList<>();

    private final HttpServer server;
    private final int behind;
    private List<String> listing = List.of();

    S3Front(int behind) throws IOException {
        this.behind = behind;
        server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        server.createContext("/", this::handle);
        server.start();
    }

    String endpoint() {
        return "http://127.0.0.1:" + server.getAddress().getPort();
    }

    private void handle(HttpExchange exchange) throws IOException {
        try (exchange) {
            byte[] body = exchange.getRequestBody().readAllBytes();
            String query = Objects.toString(exchange.getRequestURI().getRawQuery(), "");
            Matcher page = Pattern.compile("continuation-token=([0-9]+)").matcher(query);
            requests.add(exchange.getRequestMethod() + " " + exchange.getRequestURI());
            if (away || (readOnly && !exchange.getRequestMethod().equals("GET"))) {
                send(exchange, 403, "<Error><Code>AccessDenied</Code></Error>");
            } else if (failEvery > 0 && requests.size() % failEvery == 0) {
                send(exchange, 500, "<Error><Code>InternalError</Code></Error>");
            } else if (oldVersion != null && query.startsWith("versioning")) {
                send(exchange, 200, "<VersioningConfiguration><Status>Enabled</Status></VersioningConfiguration>");
            } else if (oldVersion != null && query.contains("versions")) {
                send(
                        exchange,
                        200,
                        "<ListVersionsResult><IsTruncated>false</IsTruncated>%s</ListVersionsResult>"
                                .formatted(
                                        oldVersion.isEmpty()
                                                ? ""
                                                : "<Version><Key>%s</Key><IsLatest>false</IsLatest><LastModified>2020-01-01T00:00:00.000Z</LastModified></Version>"
                                                        .formatted(oldVersion)));
            } else if (page.find()) {
                sendPage(exchange, Integer.parseInt(page.group(1)));
            } else {
                forward(exchange, body, query.contains("list-type=2"));
            }
        }
    }

    /** Byte for byte, since the signature covers the headers. */
    private void forward(HttpExchange exchange, byte[] body, boolean isListing) throws IOException {
        StringBuilder head = new StringBuilder(
                "%s %s HTTP/1.0\r\n".formatted(exchange.getRequestMethod(), exchange.getRequestURI()));
        exchange.getRequestHeaders().forEach((name, values) -> {
            if (!name.matches("(?i)connection|expect")) {
                head.append(name).append(": ").append(values.get(0)).append("\r\n");
            }
        });
        try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), behind)) {
            socket.getOutputStream().write((head + "\r\n").getBytes(ISO_8859_1));
            socket.getOutputStream().write(body);
            String[] reply = new String(socket.getInputStream().readAllBytes(), ISO_8859_1).split("\r\n\r\n", 2);
            int status = Integer.parseInt(reply[0].substring(9, 12));
            if (isListing && status == 200) {
                listing = ENTRY.matcher(reply[1])
                        .results()
                        .map(MatchResult::group)
                        .toList();
                sendPage(exchange, 0);
            } else {
                send(exchange, status, reply[1]);
            }
        }
    }

    private void sendPage(HttpExchange exchange, int from) throws IOException {
        int until = Math.min(listing.size(), from + PAGE);
        send(
                exchange,
                200,
                "<ListBucketResult><IsTruncated>%s</IsTruncated>%s%s</ListBucketResult>"
                        .formatted(
                                until < listing.size(),
                                until < listing.size()
                                        ? "<NextContinuationToken>" + until + "</NextContinuationToken>"
                                        : "",
                                String.join("", listing.subList(from, until))));
    }

    private static void send(HttpExchange exchange, int status, String body) throws IOException {
        exchange.getResponseHeaders().add("Connection", "close");
        exchange.sendResponseHeaders(status, body.isEmpty() ? -1 : body.length());
        exchange.getResponseBody().write(body.getBytes(ISO_8859_1));
    }

    @Override
    public void close() {
        server.stop(0);
    }
}
