package angel.drive;

import static org.eclipse.jetty.http.HttpStatus.SERVICE_UNAVAILABLE_503;

import jakarta.servlet.AsyncContext;
import jakarta.servlet.http.HttpServletRequest;
import java.util.ArrayList;
import java.util.List;

/** Keeps uploads, which last as long as their senders like, from taking every thread. The others wait without one. */
final class Uploads {
    private final List<AsyncContext> waiting = new ArrayList<>();
    private int running;

    /** Runs the upload now, or has its request dispatched again when another has ended. */
    void inTurn(HttpServletRequest request, Runnable upload) {
        if (begin(request)) {
            try {
                upload.run();
            } finally {
                end().forEach(Uploads::wake);
            }
        }
    }

    private synchronized boolean begin(HttpServletRequest request) {
        if (running < Limits.UPLOADS) {
            running++;
            return true;
        }
        if (waiting.size() >= Limits.WAITING_UPLOADS) {
            throw new Refusal(SERVICE_UNAVAILABLE_503, "Too many uploads are under way: send fewer at once.")
                    .withHeader("Retry-After", "1");
        }
        AsyncContext turn = request.startAsync();
        turn.setTimeout(0);
        waiting.add(turn);
        return false;
    }

    /** All are woken, since the client of any one may have left. */
    private synchronized List<AsyncContext> end() {
        running--;
        List<AsyncContext> woken = List.copyOf(waiting);
        waiting.clear();
        return woken;
    }

    private static void wake(AsyncContext turn) {
        try {
            turn.dispatch();
        } catch (IllegalStateException ended) {
            // Its connection was closed meanwhile.
        }
    }
}
