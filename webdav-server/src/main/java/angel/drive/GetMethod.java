package angel.drive;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.eclipse.jetty.http.HttpStatus.NOT_MODIFIED_304;
import static org.eclipse.jetty.http.HttpStatus.PARTIAL_CONTENT_206;

import angel.graph.tree.Item;
import angel.graph.tree.Snapshot;
import angel.graph.tree.Tree;
import io.milton.http.Request.Method;
import jakarta.servlet.http.HttpServletResponse;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.List;

/** GET and HEAD. A file's length is always sent first, so that a client can tell when the body breaks off. */
final class GetMethod implements DriveMethod {
    private static final int COPY_BUFFER_BYTES = 128 * 1024;

    private final Tree tree;
    private final LockTable locks;
    private final Turns turns;
    private final RandomIds ids;

    GetMethod(Tree tree, LockTable locks, Turns turns, RandomIds ids) {
        this.tree = tree;
        this.locks = locks;
        this.turns = turns;
        this.ids = ids;
    }

    @Override
    public void serve(DriveRequest request, HttpServletResponse response) throws IOException {
        var conditions = new Conditions(request);
        boolean head = request.getMethod() == Method.HEAD;
        try (Snapshot now = tree.view()) {
            Shown shown = Shown.find(now, request.path()).orElseThrow(Refusal::notFound);
            Item item = shown.item();
            conditions.require(now, locks);
            List<ByteRange> ranges = List.of();
            if (!head && item.isFolder()) {
                turns.take(request.servletRequest(), Turns.Kind.LISTING);
            } else if (!head && !conditions.clientHas(item)) {
                ranges = request.header("Range")
                        .filter(header -> conditions.allowsRangeOf(item))
                        .map(header -> ByteRange.parse(header, item.size()))
                        .orElse(List.of());
                long length = ranges.isEmpty()
                        ? item.size()
                        : ranges.stream().mapToLong(ByteRange::length).sum();
                if (length > Limits.SHORT_ANSWER_BYTES) {
                    turns.take(request.servletRequest(), Turns.Kind.DOWNLOAD);
                }
            }
            BrowserGuard.confine(item, response);
            if (item.isFolder()) {
                response.setContentType(FolderPage.CONTENT_TYPE);
                if (head) {
                    // Left open, the answer would claim a length of 0.
                    response.flushBuffer();
                } else {
                    FolderPage.write(request.path(), shown, response.getOutputStream());
                }
                return;
            }
            response.setHeader("ETag", Representation.entityTag(item));
            response.setHeader("Last-Modified", Dates.http(item.modified()));
            response.setHeader("Accept-Ranges", "bytes");
            if (conditions.clientHas(item)) {
                response.setStatus(NOT_MODIFIED_304);
                response.setContentLengthLong(item.size());
            } else if (head) {
                describe(item, item.size(), response);
            } else {
                send(shown, ranges, response);
            }
        }
    }

    private void send(Shown file, List<ByteRange> ranges, HttpServletResponse response) throws IOException {
        if (ranges.isEmpty()) {
            describe(file.item(), file.item().size(), response);
            copy(file, new ByteRange(0, file.item().size() - 1), response.getOutputStream());
            return;
        }
        response.setStatus(PARTIAL_CONTENT_206);
        if (ranges.size() == 1) {
            ByteRange range = ranges.get(0);
            response.setHeader("Content-Range", range.contentRange(file.item().size()));
            describe(file.item(), range.length(), response);
            copy(file, range, response.getOutputStream());
        } else {
            sendParts(file, ranges, response);
        }
    }

    private void sendParts(Shown file, List<ByteRange> ranges, HttpServletResponse response) throws IOException {
        String boundary = ids.next().toString();
        byte[] end = ("\r\n--" + boundary + "--\r\n").getBytes(US_ASCII);
        response.setContentType("multipart/byteranges; boundary=" + boundary);
        response.setContentLengthLong(end.length
                + ranges.stream()
                        .mapToLong(range -> partHeader(boundary, file, range).length + range.length())
                        .sum());
        OutputStream out = response.getOutputStream();
        for (ByteRange range : ranges) {
            out.write(partHeader(boundary, file, range));
            copy(file, range, out);
        }
        out.write(end);
    }

    private static byte[] partHeader(String boundary, Shown file, ByteRange range) {
        return "\r\n--%s\r\nContent-Type: %s\r\nContent-Range: %s\r\n\r\n"
                .formatted(
                        boundary,
                        Representation.contentType(file.item()),
                        range.contentRange(file.item().size()))
                .getBytes(US_ASCII);
    }

    private static void describe(Item file, long length, HttpServletResponse response) {
        response.setContentType(Representation.contentType(file));
        response.setContentLengthLong(length);
    }

    private static void copy(Shown file, ByteRange range, OutputStream out) throws IOException {
        byte[] buffer = new byte[(int) Math.min(range.length(), COPY_BUFFER_BYTES)];
        try (InputStream content = file.open(range.first())) {
            long left = range.length();
            while (left > 0) {
                int count = content.read(buffer, 0, (int) Math.min(left, buffer.length));
                if (count < 0) {
                    throw new EOFException("The content is shorter than the file's size.");
                }
                out.write(buffer, 0, count);
                left -= count;
            }
        }
    }
}
