package angel.admin;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.eclipse.jetty.http.HttpStatus;

/** The page's files, from the jar. They hold nothing of the owner's, so anyone on this machine may have them. */
final class Page {
    private static final Pattern FILE = Pattern.compile("/([a-z-]+\\.(html|css|js|svg))");
    private static final Map<String, String> TYPES = Map.of(
            "html", "text/html; charset=utf-8",
            "css", "text/css; charset=utf-8",
            "js", "text/javascript; charset=utf-8",
            "svg", "image/svg+xml");

    private Page() {}

    static void serve(Exchange exchange) throws IOException {
        Matcher file = FILE.matcher(exchange.path().equals("/") ? "/index.html" : exchange.path());
        try (InputStream in = file.matches() && exchange.method().equals("GET")
                ? Page.class.getResourceAsStream("page/" + file.group(1))
                : null) {
            if (in == null) {
                throw new Exchange.Rejected(HttpStatus.NOT_FOUND_404, "There is no such page: go to /.");
            }
            exchange.send(requireNonNull(TYPES.get(file.group(2))), in.readAllBytes());
        }
    }
}
