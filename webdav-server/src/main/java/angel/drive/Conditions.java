package angel.drive;

import static org.eclipse.jetty.http.HttpStatus.PRECONDITION_FAILED_412;

import angel.graph.tree.Item;
import angel.graph.tree.Snapshot;
import angel.graph.tree.TreePath;
import io.milton.http.Request.Method;
import java.time.Instant;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * What a request requires of the tree: the conditional headers of RFC 9110 and WebDAV's {@code If}. They are copied out
 * of the request, because the tree may check them on another thread.
 */
final class Conditions {
    private static final Pattern ENTITY_TAG = Pattern.compile("(W/)?(\"[^\"]*\")");

    private final TreePath path;
    private final boolean isGet;
    private final IfHeader ifHeader;
    private final Optional<String> ifMatch;
    private final Optional<String> ifNoneMatch;
    private final Optional<Instant> ifUnmodifiedSince;
    private final Optional<Instant> ifModifiedSince;
    private final Optional<String> ifRange;

    Conditions(DriveRequest request) {
        path = request.path();
        isGet = request.getMethod() == Method.GET || request.getMethod() == Method.HEAD;
        ifHeader = request.header("If")
                .map(header -> IfHeader.parse(header, request.path()))
                .orElse(IfHeader.ABSENT);
        ifMatch = request.header("If-Match");
        ifNoneMatch = request.header("If-None-Match");
        ifUnmodifiedSince = request.header("If-Unmodified-Since").flatMap(Dates::parseHttp);
        ifModifiedSince = request.header("If-Modified-Since").flatMap(Dates::parseHttp);
        ifRange = request.header("If-Range");
    }

    Set<String> lockTokens() {
        return ifHeader.lockTokens();
    }

    /** Refuses the request with 412 unless every condition holds. For a GET, see also {@link #clientHas}. */
    void require(Snapshot now, LockTable locks) {
        if (!ifHeader.holds(now, locks)) {
            throw new Refusal(
                    PRECONDITION_FAILED_412, "The lock or version named in the If header is not the current one.");
        }
        if (ifMatch.isEmpty() && ifNoneMatch.isEmpty() && ifUnmodifiedSince.isEmpty()) {
            return;
        }
        Optional<Item> item = Shown.find(now, path).map(Shown::item);
        boolean unchanged = ifMatch.isPresent()
                ? item.isPresent() && matches(ifMatch.get(), item.get(), /* weakly= */ false)
                : item.isEmpty() || ifUnmodifiedSince.isEmpty() || !modifiedAfter(item.get(), ifUnmodifiedSince.get());
        if (!unchanged) {
            throw new Refusal(PRECONDITION_FAILED_412, "The file or folder has changed since the client last saw it.");
        }
        if (!isGet
                && item.isPresent()
                && ifNoneMatch.isPresent()
                && matches(ifNoneMatch.get(), item.get(), /* weakly= */ true)) {
            throw new Refusal(PRECONDITION_FAILED_412, "The file or folder exists already.");
        }
    }

    /**
     * Whether the client's copy is current, so that a GET is answered with 304. A date must be the very one that was
     * sent: clients set modification times, so a newer version may well have an older date.
     */
    boolean clientHas(Item item) {
        return ifNoneMatch.isPresent()
                ? matches(ifNoneMatch.get(), item, /* weakly= */ true)
                : ifModifiedSince.equals(Optional.of(Dates.asSent(item.modified())));
    }

    /** Whether the parts that the client has are of this version, so that a range can be added to them. */
    boolean allowsRangeOf(Item file) {
        return ifRange.map(validator -> validator.equals(Representation.entityTag(file))
                        || Dates.parseHttp(validator).equals(Optional.of(Dates.asSent(file.modified()))))
                .orElse(true);
    }

    private static boolean modifiedAfter(Item item, Instant time) {
        return Dates.asSent(item.modified()).isAfter(time);
    }

    /** What is not an entity tag matches nothing: Joplin sends unquoted junk. */
    private static boolean matches(String tags, Item item, boolean weakly) {
        String current = Representation.entityTag(item);
        return tags.equals("*")
                || ENTITY_TAG
                        .matcher(tags)
                        .results()
                        .anyMatch(tag ->
                                (weakly || tag.group(1) == null) && tag.group(2).equals(current));
    }
}
