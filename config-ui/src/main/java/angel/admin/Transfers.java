package angel.admin;

import static java.nio.charset.StandardCharsets.UTF_8;

import angel.graph.tree.Item;
import angel.graph.tree.Metadata;
import angel.graph.tree.Precondition;
import angel.graph.tree.Snapshot;
import angel.graph.tree.Tree;
import angel.graph.tree.TreePath;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.URLDecoder;
import java.net.URLEncoder;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Map;
import java.util.concurrent.Semaphore;
import java.util.random.RandomGenerator;
import java.util.zip.Deflater;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.eclipse.jetty.http.HttpHeader;
import org.eclipse.jetty.http.HttpStatus;
import org.eclipse.jetty.io.Content;

/** Uploads and downloads, which stream and so are no JSON routes. */
public final class Transfers {
    /** A link cannot carry a header, so the page asks for an address that works once. */
    public static final Route<FileRoutes.Place, Ticket> TICKET =
            Route.post("files/download", FileRoutes.Place.class, Ticket.class);

    static final String UPLOAD = "PUT /api/files/content";
    static final String DOWNLOADS = "/download/";

    private static final Duration TICKET_LASTS = Duration.ofMinutes(1);
    private static final int BUFFER_BYTES = 64 << 10;

    /** Half of the port's threads, so that slow readers leave some for commands and the page. */
    private static final int MAX_DOWNLOADS = 16;

    /** Relative to the page. */
    public record Ticket(String url) {}

    private final Tree tree;
    private final InstantSource clock;
    private final Tickets<FileRoutes.Place> tickets;
    private final Semaphore downloads = new Semaphore(MAX_DOWNLOADS);

    public Transfers(Tree tree, InstantSource clock, RandomGenerator random) {
        this.tree = tree;
        this.clock = clock;
        this.tickets = new Tickets<>(TICKET_LASTS, clock, random);
    }

    public void addTo(LocalApi api) {
        api.on(TICKET, place -> {
            try (Snapshot now = tree.view()) {
                FileRoutes.find(now, TreePath.parse(place.path()), place.at(), clock);
            }
            return new Ticket(DOWNLOADS + tickets.issue(place));
        });
    }

    void upload(Exchange exchange) throws IOException {
        TreePath path;
        Instant modified;
        try {
            path = TreePath.parse(
                    URLDecoder.decode(exchange.header("Angel-Path").replace("+", "%2B"), UTF_8));
            String millis = exchange.header("Angel-Modified");
            modified = millis.isEmpty() ? null : Instant.ofEpochMilli(Long.parseLong(millis));
        } catch (IllegalArgumentException e) {
            throw new Exchange.Rejected(
                    HttpStatus.BAD_REQUEST_400,
                    "Give Angel-Path percent-encoded, and Angel-Modified in milliseconds since 1970.");
        }
        FileRoutes.createParents(tree, path);
        try (InputStream in = exchange.body()) {
            tree.write(path, in, new Metadata(modified, Map.of()), Precondition.NONE);
        }
        exchange.reply(new FileRoutes.Place(path.toString(), null));
    }

    void download(Exchange exchange) throws IOException {
        if (!downloads.tryAcquire()) {
            throw new Exchange.Rejected(
                    HttpStatus.SERVICE_UNAVAILABLE_503, "Too many downloads are under way: wait until one has ended.");
        }
        try {
            send(exchange);
        } finally {
            downloads.release();
        }
    }

    private void send(Exchange exchange) throws IOException {
        FileRoutes.Place place = tickets.redeem(exchange.path().substring(DOWNLOADS.length()))
                .orElseThrow(() -> new Exchange.Rejected(
                        HttpStatus.UNAUTHORIZED_401,
                        "That download was made already, or has expired: start it again from the page."));
        TreePath path = TreePath.parse(place.path());
        try (Snapshot now = tree.view()) {
            Item item = FileRoutes.find(now, path, place.at(), clock);
            String name = (path.isRoot() ? "Angel" : path.name()) + (item.isFolder() ? ".zip" : "");
            exchange.response()
                    .getHeaders()
                    .put(HttpHeader.CONTENT_TYPE, "application/octet-stream")
                    .put(
                            "Content-Disposition",
                            "attachment; filename*=UTF-8''"
                                    + URLEncoder.encode(name, UTF_8)
                                            .replace("+", "%20")
                                            .replace("*", "%2A"));
            OutputStream out = new BufferedOutputStream(Content.Sink.asOutputStream(exchange.response()), BUFFER_BYTES);
            // Nothing is closed on a failure, which would make a short download look whole.
            if (item.isFolder()) {
                ZipOutputStream zip = new ZipOutputStream(out, UTF_8);
                zip.setLevel(Deflater.BEST_SPEED);
                pack(now, item, "", zip);
                zip.close();
            } else {
                exchange.response().getHeaders().put(HttpHeader.CONTENT_LENGTH, item.size());
                now.open(item, 0).transferTo(out);
                out.close();
            }
        }
    }

    private static void pack(Snapshot now, Item folder, String prefix, ZipOutputStream zip) throws IOException {
        for (Item item : now.list(folder)) {
            // Some programs that unpack take a backslash for a separator, which would let a name lead out of the
            // folder.
            String name = prefix + item.name().replace("\\", "%5C") + (item.isFolder() ? "/" : "");
            zip.putNextEntry(new ZipEntry(name).setLastModifiedTime(FileTime.from(item.modified())));
            if (item.isFolder()) {
                pack(now, item, name, zip);
            } else {
                now.open(item, 0).transferTo(zip);
            }
        }
    }
}
