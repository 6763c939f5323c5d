package angel.drive;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.eclipse.jetty.http.HttpStatus.MULTI_STATUS_207;
import static org.eclipse.jetty.http.HttpStatus.OK_200;

import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.util.Map;
import java.util.TreeMap;
import org.eclipse.jetty.http.HttpStatus;

/** Streams a 207 answer, one resource at a time. */
final class Multistatus {
    private final Writer out;

    Multistatus(HttpServletResponse response) throws IOException {
        response.setStatus(MULTI_STATUS_207);
        response.setContentType(Markup.XML_TYPE);
        out = new OutputStreamWriter(response.getOutputStream(), UTF_8);
        out.write(Markup.XML_DECLARATION + "<D:multistatus xmlns:D=\"DAV:\">\n");
    }

    /** The properties of one resource, grouped by status. */
    static final class Results {
        // In order of status: rclone and others judge a resource by its first group.
        private final Map<Integer, StringBuilder> byStatus = new TreeMap<>();

        void add(int status, String element) {
            byStatus.computeIfAbsent(status, unused -> new StringBuilder()).append(element);
        }
    }

    void add(String href, Results results) throws IOException {
        if (results.byStatus.isEmpty()) {
            // A response must have at least one group.
            results.add(OK_200, "");
        }
        var xml = new StringBuilder("<D:response><D:href>").append(href).append("</D:href>");
        results.byStatus.forEach((status, elements) -> xml.append("<D:propstat><D:prop>")
                .append(elements)
                .append("</D:prop><D:status>HTTP/1.1 ")
                .append(status)
                .append(' ')
                .append(HttpStatus.getMessage(status))
                .append("</D:status></D:propstat>"));
        out.append(xml.append("</D:response>\n"));
    }

    /** Called only on success: a listing that ended cleanly after an error would tell a sync tool to delete the rest. */
    void finish() throws IOException {
        out.write("</D:multistatus>\n");
        out.close();
    }
}
