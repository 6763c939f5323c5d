package angel.drive;

import static org.eclipse.jetty.http.HttpStatus.BAD_REQUEST_400;
import static org.eclipse.jetty.http.HttpStatus.METHOD_NOT_ALLOWED_405;
import static org.eclipse.jetty.http.HttpStatus.NOT_FOUND_404;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Turns a request down with a status and one sentence. The sentence may hold a name, so it is never logged. */
final class Refusal extends RuntimeException {
    private final int status;
    private final String sentence;
    private final List<Map.Entry<String, String>> headers = new ArrayList<>();
    private @Nullable String davCondition;

    Refusal(int status, String sentence) {
        super(null, null, /* enableSuppression= */ false, /* writableStackTrace= */ false);
        this.status = status;
        this.sentence = sentence;
    }

    static Refusal badRequest(String sentence) {
        return new Refusal(BAD_REQUEST_400, sentence);
    }

    static Refusal notFound() {
        return new Refusal(NOT_FOUND_404, "There is no file or folder at this address.");
    }

    /** PUT and MKCOL are the only methods that something which exists can rule out. */
    static Refusal notAllowed(String sentence) {
        return new Refusal(METHOD_NOT_ALLOWED_405, sentence)
                .withHeader("Allow", "OPTIONS, GET, HEAD, DELETE, COPY, MOVE, PROPFIND, PROPPATCH, LOCK, UNLOCK");
    }

    Refusal withHeader(String name, String value) {
        headers.add(Map.entry(name, value));
        return this;
    }

    /** Names a condition of RFC 4918, section 16, which makes the answer XML. */
    Refusal withDavCondition(String name) {
        davCondition = name;
        return this;
    }

    int status() {
        return status;
    }

    String sentence() {
        return sentence;
    }

    List<Map.Entry<String, String>> headers() {
        return Collections.unmodifiableList(headers);
    }

    Optional<String> davCondition() {
        return Optional.ofNullable(davCondition);
    }
}
