package angel.drive;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.eclipse.jetty.http.HttpStatus.CONFLICT_409;
import static org.eclipse.jetty.http.HttpStatus.FORBIDDEN_403;
import static org.eclipse.jetty.http.HttpStatus.INSUFFICIENT_STORAGE_507;
import static org.eclipse.jetty.http.HttpStatus.INTERNAL_SERVER_ERROR_500;
import static org.eclipse.jetty.http.HttpStatus.NOT_FOUND_404;
import static org.eclipse.jetty.http.HttpStatus.SERVICE_UNAVAILABLE_503;

import angel.base.DiskFull;
import angel.base.Failure;
import angel.graph.tree.TreeException;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.TimeoutException;
import java.util.stream.Collectors;
import org.eclipse.jetty.http.HttpHeader;
import org.eclipse.jetty.http.HttpStatus;
import org.eclipse.jetty.io.Content;
import org.eclipse.jetty.io.EofException;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.util.Callback;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Turns whatever went wrong into a status and one sentence. */
final class ErrorResponses {
    private static final Logger LOG = LoggerFactory.getLogger(ErrorResponses.class);
    private static final String PLAIN_TEXT = "text/plain; charset=utf-8";

    /** Given to {@code sendError}, this makes Jetty drop the connection. */
    private static final int ABORT = -1;

    private ErrorResponses() {}

    static void send(Throwable problem, HttpServletRequest request, HttpServletResponse response) throws IOException {
        Refusal refusal = explain(problem);
        if (response.isCommitted()) {
            // The status has gone out as a success. Only a broken connection tells the client not to trust the body.
            response.sendError(ABORT);
            return;
        }
        response.reset();
        response.setStatus(refusal.status());
        refusal.headers().forEach(header -> response.addHeader(header.getKey(), header.getValue()));
        response.setHeader("X-Content-Type-Options", "nosniff");
        response.setContentType(refusal.davCondition().isPresent() ? Markup.XML_TYPE : PLAIN_TEXT);
        String body = refusal.davCondition()
                .map(condition -> Markup.XML_DECLARATION
                        + "<D:error xmlns:D=\"DAV:\"><D:%s/><message>%s</message></D:error>"
                                .formatted(condition, Markup.text(refusal.sentence())))
                .orElse(refusal.sentence());
        byte[] bytes = (body + "\n").getBytes(UTF_8);
        response.setContentLength(bytes.length);
        response.getOutputStream().write(bytes);
        UnreadBody.discard(request);
    }

    /** Answers a request that Jetty refused before it reached the drive. */
    static boolean sendForJetty(Request request, Response response, Callback callback) {
        String sentence =
                "The drive cannot read this request (%s).\n".formatted(HttpStatus.getMessage(response.getStatus()));
        response.getHeaders().put(HttpHeader.CONTENT_TYPE, PLAIN_TEXT);
        Content.Sink.write(response, /* last= */ true, sentence, callback);
        return true;
    }

    private static Refusal explain(Throwable problem) {
        if (problem instanceof Refusal refusal) {
            return refusal;
        }
        String message = String.valueOf(problem.getMessage());
        if (problem instanceof TreeException refused) {
            return switch (refused.reason()) {
                case NOT_FOUND -> new Refusal(NOT_FOUND_404, message);
                case NO_PARENT -> new Refusal(CONFLICT_409, message);
                case EXISTS, IS_FOLDER -> Refusal.notAllowed(message);
                case OVERLAP, ROOT, READ_ONLY, UNCERTAIN_TIME -> new Refusal(FORBIDDEN_403, message);
                case BAD_NAME -> Refusal.badRequest(message);
                case TOO_LARGE -> new Refusal(INSUFFICIENT_STORAGE_507, message);
            };
        }
        if (problem instanceof DiskFull) {
            return new Refusal(INSUFFICIENT_STORAGE_507, message);
        }
        if (!clientWentAway(problem)) {
            // One that the client is told the reason for needs no trace, unless something else caused it.
            LOG.warn(
                    "A request to the drive failed: {}",
                    problem instanceof Failure && problem.getCause() == null
                            ? problem.getClass().getName()
                            : withoutMessages(problem));
        }
        return problem instanceof Failure
                ? new Refusal(SERVICE_UNAVAILABLE_503, message)
                : new Refusal(INTERNAL_SERVER_ERROR_500, "The drive failed unexpectedly: the node's log says where.");
    }

    private static boolean clientWentAway(Throwable problem) {
        return causes(problem).stream()
                .anyMatch(cause -> cause instanceof EofException || cause instanceof TimeoutException);
    }

    /** Any message may quote a file's name, so a log gets only classes and stack frames. */
    private static String withoutMessages(Throwable problem) {
        return causes(problem).stream()
                .map(cause -> cause.getClass().getName()
                        + Arrays.stream(cause.getStackTrace())
                                .map(frame -> "\n\tat " + frame)
                                .collect(Collectors.joining()))
                .collect(Collectors.joining("\nCaused by: "));
    }

    private static List<Throwable> causes(Throwable problem) {
        var chain = new ArrayList<Throwable>();
        for (Throwable cause = problem; cause != null && !chain.contains(cause); cause = cause.getCause()) {
            chain.add(cause);
        }
        return chain;
    }
}
