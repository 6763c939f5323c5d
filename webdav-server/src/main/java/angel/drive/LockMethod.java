package angel.drive;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.eclipse.jetty.http.HttpStatus.CREATED_201;
import static org.eclipse.jetty.http.HttpStatus.PAYLOAD_TOO_LARGE_413;
import static org.eclipse.jetty.http.HttpStatus.PRECONDITION_FAILED_412;

import angel.graph.tree.Snapshot;
import angel.graph.tree.Tree;
import io.milton.http.Request.Depth;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.time.Duration;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.w3c.dom.Element;

/** LOCK: with a body it takes a lock, and without one it refreshes the lock that the If header names. */
final class LockMethod implements DriveMethod {
    private static final Pattern FIRST_TIMEOUT = Pattern.compile("(?i)Second-([0-9]{1,9})(?![0-9])");

    private final Tree tree;
    private final GuardedTree changes;
    private final LockTable locks;

    LockMethod(Tree tree, GuardedTree changes, LockTable locks) {
        this.tree = tree;
        this.changes = changes;
        this.locks = locks;
    }

    @Override
    public void serve(DriveRequest request, HttpServletResponse response) throws IOException {
        Optional<Element> info = XmlBody.read(request, "lockinfo");
        Lock lock = info.isPresent() ? take(request, info.get(), response) : refresh(request);
        // Only this lock is described: clients take the first token that they find for their own.
        String xml = Markup.XML_DECLARATION + "<D:prop xmlns:D=\"DAV:\"><D:lockdiscovery>" + locks.describe(lock)
                + "</D:lockdiscovery></D:prop>\n";
        response.setContentType(Markup.XML_TYPE);
        response.getOutputStream().write(xml.getBytes(UTF_8));
    }

    private Lock take(DriveRequest request, Element info, HttpServletResponse response) throws IOException {
        if (request.depth() == Depth.ONE) {
            throw Refusal.badRequest("The Depth of a LOCK must be 0 or infinity.");
        }
        var scope = new Scope(request.path(), request.depth() == Depth.INFINITY);
        // The lock comes first, so that the conditions are checked against what can no longer change.
        Lock lock = locks.grant(scope, isExclusive(info), ownerXml(info), timeout(request));
        try {
            if (!requireConditionsAndFind(request)) {
                changes.createLockedFile(request, lock);
                response.setStatus(CREATED_201);
            }
        } catch (IOException | RuntimeException e) {
            locks.release(lock);
            throw e;
        }
        response.setHeader("Lock-Token", "<" + lock.token() + ">");
        return lock;
    }

    private Lock refresh(DriveRequest request) {
        var conditions = new Conditions(request);
        if (conditions.lockTokens().isEmpty()) {
            throw Refusal.badRequest("A LOCK needs a body, or an If header that names the lock to refresh.");
        }
        try (Snapshot now = tree.snapshot()) {
            conditions.require(now, locks);
        }
        return conditions.lockTokens().stream()
                .flatMap(token -> locks.refresh(token, request.path(), timeout(request)).stream())
                .findFirst()
                .orElseThrow(() -> new Refusal(
                        PRECONDITION_FAILED_412, "The lock has expired, or is not on this path: open the file again."));
    }

    private boolean requireConditionsAndFind(DriveRequest request) {
        try (Snapshot now = tree.snapshot()) {
            new Conditions(request).require(now, locks);
            return now.find(request.path()).isPresent();
        }
    }

    private static boolean isExclusive(Element info) {
        boolean exclusive = holds(info, "lockscope", "exclusive");
        if (exclusive == holds(info, "lockscope", "shared") || !holds(info, "locktype", "write")) {
            throw Refusal.badRequest("A lock must be a write lock, and either exclusive or shared.");
        }
        return exclusive;
    }

    private static boolean holds(Element info, String child, String grandchild) {
        return XmlBody.child(info, child)
                .flatMap(element -> XmlBody.child(element, grandchild))
                .isPresent();
    }

    private static String ownerXml(Element info) {
        String xml = XmlBody.child(info, "owner").map(XmlFragment::of).orElse("");
        if (xml.length() > Limits.LOCK_OWNER_CHARS) {
            throw new Refusal(
                    PAYLOAD_TOO_LARGE_413,
                    "A lock's owner may be at most " + Limits.LOCK_OWNER_CHARS + " characters long.");
        }
        return xml;
    }

    /** The client's first choice, brought within the limits. */
    private static Duration timeout(DriveRequest request) {
        Matcher seconds = FIRST_TIMEOUT.matcher(request.header("Timeout").orElse(""));
        if (!seconds.lookingAt()) {
            return Limits.LONGEST_LOCK;
        }
        long asked = Long.parseLong(seconds.group(1));
        return Duration.ofSeconds(
                Math.min(Math.max(asked, Limits.SHORTEST_LOCK.toSeconds()), Limits.LONGEST_LOCK.toSeconds()));
    }
}
