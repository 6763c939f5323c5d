package angel.drive;

import angel.graph.tree.Item;
import java.util.Objects;
import org.eclipse.jetty.http.MimeTypes;

/** How a file is labelled: the same in headers and in properties. */
final class Representation {
    private Representation() {}

    static String entityTag(Item item) {
        return '"' + item.etag() + '"';
    }

    static String contentType(Item file) {
        return Objects.requireNonNullElse(
                MimeTypes.DEFAULTS.getMimeByExtension(file.name()), "application/octet-stream");
    }
}
