package angel.drive;

import angel.graph.tree.TreePath;
import io.milton.http.AbstractRequest;
import io.milton.http.Auth;
import io.milton.http.Cookie;
import io.milton.http.FileItem;
import jakarta.servlet.http.HttpServletRequest;
import java.io.InputStream;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A request as our methods read it. Milton logs what it is shown, so it is shown the method and nothing else. Its own
 * {@code ServletRequest} would also take an upload typed as a form for parameters, and spool a multipart one to disk.
 */
final class DriveRequest extends AbstractRequest {
    private final HttpServletRequest request;
    private final Method method;
    private final TreePath path;
    private final InputStream body;

    DriveRequest(HttpServletRequest request) {
        this.request = request;
        method = Method.valueOf(request.getMethod());
        // Left unencoded, the name "notes?.txt" would make a DELETE hit "notes".
        if (method.isWrite && request.getQueryString() != null) {
            throw Refusal.badRequest("A question mark in a name must be sent as %3F.");
        }
        path = Hrefs.parseRequestPath(request.getRequestURI());
        body = new RequestBody(request);
    }

    HttpServletRequest servletRequest() {
        return request;
    }

    TreePath path() {
        return path;
    }

    boolean endsInSlash() {
        return request.getRequestURI().endsWith("/");
    }

    /** A header that came several times reads as one comma-separated list. */
    Optional<String> header(String name) {
        List<String> values = Collections.list(request.getHeaders(name));
        return values.isEmpty() ? Optional.empty() : Optional.of(String.join(",", values));
    }

    Depth depth() {
        return switch (header("Depth").orElse("infinity").toLowerCase(Locale.ROOT)) {
            case "0" -> Depth.ZERO;
            case "1" -> Depth.ONE;
            case "infinity" -> Depth.INFINITY;
            default -> throw Refusal.badRequest("The Depth header must be 0, 1 or infinity.");
        };
    }

    @Override
    public InputStream getInputStream() {
        return body;
    }

    @Override
    public Method getMethod() {
        return method;
    }

    /** Milton's handlers find their resource by {@link #path} instead. */
    @Override
    public String getAbsoluteUrl() {
        return "/";
    }

    @Override
    public void parseRequestParameters(Map<String, String> parameters, Map<String, FileItem> files) {}

    @Override
    public @Nullable String getRequestHeader(Header header) {
        return null;
    }

    @Override
    public Map<String, String> getHeaders() {
        return Map.of();
    }

    @Override
    public @Nullable Cookie getCookie(String name) {
        return null;
    }

    @Override
    public List<Cookie> getCookies() {
        return List.of();
    }

    @Override
    public @Nullable Auth getAuthorization() {
        return null;
    }

    @Override
    public void setAuthorization(Auth auth) {
        throw new UnsupportedOperationException("Signing in is not Milton's job.");
    }

    @Override
    public @Nullable String getFromAddress() {
        return null;
    }

    @Override
    public @Nullable String getRemoteAddr() {
        return null;
    }
}
