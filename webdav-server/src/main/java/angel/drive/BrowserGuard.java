package angel.drive;

import static org.eclipse.jetty.http.HttpStatus.FORBIDDEN_403;

import angel.graph.tree.Item;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.util.Collection;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * Keeps web pages out. A browser that has the drive's password sends it along with whatever a page asks of the drive,
 * so the password alone does not show that a request is the owner's.
 */
final class BrowserGuard {
    private static final Pattern LOOPBACK = Pattern.compile("localhost|127(\\.[0-9]{1,3}){3}|\\[(::|(0:){7})1]");
    private static final Pattern WEB_SCHEME = Pattern.compile("^https?://");

    /** "none" is an address that the user typed, or a bookmark. */
    private static final Set<String> OWN_SITES = Set.of("none", "same-origin");

    /** A stored page runs no script, sends no form, loads nothing, and cannot be framed. */
    private static final String STORED_FILE_POLICY =
            "sandbox allow-downloads; default-src 'none'; style-src 'unsafe-inline'; img-src data:; frame-ancestors 'none'";

    /** The drive's own page keeps its origin, or its links would count as another site's. */
    private static final String FOLDER_POLICY =
            "sandbox allow-downloads allow-same-origin; default-src 'none'; frame-ancestors 'none'";

    private final Set<String> otherHosts;

    BrowserGuard(Collection<String> otherHosts) {
        this.otherHosts = otherHosts.stream().map(BrowserGuard::canonical).collect(Collectors.toUnmodifiableSet());
    }

    /** Comes before signing in, so that no page can make the browser ask for the password. */
    void require(HttpServletRequest request) {
        // A page can point its own name at 127.0.0.1, but it cannot keep the browser from sending that name.
        String host = canonical(request.getServerName());
        if (!LOOPBACK.matcher(host).matches() && !otherHosts.contains(host)) {
            throw new Refusal(
                    FORBIDDEN_403,
                    "The drive does not go by this host name: use 127.0.0.1, or add the name with \"angel serve --drive-host\".");
        }
        String origin = request.getHeader("Origin");
        String site = request.getHeader("Sec-Fetch-Site");
        if ((origin != null && !WEB_SCHEME.matcher(origin).replaceFirst("").equalsIgnoreCase(request.getHeader("Host")))
                || (site != null && !OWN_SITES.contains(site))) {
            throw new Refusal(
                    FORBIDDEN_403, "A web page cannot use the drive: type the address into the browser yourself.");
        }
    }

    /** Tells a browser to keep no plaintext in its cache, to let no page embed the answer, and to run nothing in it. */
    static void confine(Item item, HttpServletResponse response) {
        response.setHeader("Cache-Control", "no-store");
        response.setHeader("Content-Security-Policy", item.isFolder() ? FOLDER_POLICY : STORED_FILE_POLICY);
        response.setHeader("Cross-Origin-Resource-Policy", "same-origin");
        response.setHeader("Referrer-Policy", "no-referrer");
        response.setHeader("X-Content-Type-Options", "nosniff");
    }

    private static String canonical(String host) {
        String lowerCase = host.toLowerCase(Locale.ROOT);
        return lowerCase.endsWith(".") ? lowerCase.substring(0, lowerCase.length() - 1) : lowerCase;
    }
}
