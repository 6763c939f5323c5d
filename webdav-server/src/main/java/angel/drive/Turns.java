package angel.drive;

import static org.eclipse.jetty.http.HttpStatus.SERVICE_UNAVAILABLE_503;

import jakarta.servlet.AsyncContext;
import jakarta.servlet.AsyncEvent;
import jakarta.servlet.AsyncListener;
import jakarta.servlet.http.HttpServletRequest;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** Keeps the requests that last as long as their clients like from taking every thread. Those without a turn wait without a thread. */
final class Turns {
    private static final String HELD = "angel.turn";
    private static final String TIMED_OUT = "angel.turn-timed-out";

    enum Kind {
        UPLOAD,
        DOWNLOAD,
        LISTING
    }

    /** Ends the handling of a request that has to wait. The request is dispatched again later. */
    static final class Deferred extends RuntimeException {
        private Deferred() {
            super(null, null, /* enableSuppression= */ false, /* writableStackTrace= */ false);
        }
    }

    private final Map<Kind, Integer> running = new EnumMap<>(Kind.class);
    private final Map<AsyncContext, Kind> waiting = new LinkedHashMap<>();

    /** Gives the request a turn until {@link #release}, or throws {@link Deferred}. Nothing of its body may have been read. */
    synchronized void take(HttpServletRequest request, Kind kind) {
        if (hasRoomFor(kind)) {
            running.merge(kind, 1, Integer::sum);
            request.setAttribute(HELD, kind);
            return;
        }
        if (waiting.size() >= Limits.WAITING_REQUESTS || request.getAttribute(TIMED_OUT) != null) {
            throw new Refusal(
                            SERVICE_UNAVAILABLE_503,
                            "Too many %ss are under way: make fewer at once."
                                    .formatted(kind.name().toLowerCase(Locale.ROOT)))
                    .withHeader("Retry-After", "1");
        }
        AsyncContext wait = request.startAsync();
        // A client that is sending cannot be relied on to read a refusal, or to send again.
        wait.setTimeout(kind == Kind.UPLOAD ? 0 : Limits.TURN_WAIT.toMillis());
        wait.addListener(new Timeout());
        waiting.put(wait, kind);
        throw new Deferred();
    }

    /** Ends the request's turn, if it has one. */
    void release(HttpServletRequest request) {
        if (request.getAttribute(HELD) instanceof Kind kind) {
            request.removeAttribute(HELD);
            end(kind).forEach(Turns::wake);
        }
    }

    private boolean hasRoomFor(Kind kind) {
        return kind == Kind.LISTING
                ? count(kind) < Limits.LISTINGS
                : count(kind) < Limits.TRANSFERS_ONE_WAY
                        && count(Kind.UPLOAD) + count(Kind.DOWNLOAD) < Limits.TRANSFERS;
    }

    private int count(Kind kind) {
        return running.getOrDefault(kind, 0);
    }

    /** All that could have the turn are woken, since the client of any one may have left. */
    private synchronized List<AsyncContext> end(Kind ended) {
        running.merge(ended, -1, Integer::sum);
        List<AsyncContext> woken = new ArrayList<>();
        waiting.forEach((wait, kind) -> {
            if (hasRoomFor(kind)) {
                woken.add(wait);
            }
        });
        woken.forEach(waiting::remove);
        return woken;
    }

    private synchronized void forget(AsyncContext wait) {
        waiting.remove(wait);
    }

    private static void wake(AsyncContext wait) {
        try {
            wait.dispatch();
        } catch (IllegalStateException ended) {
            // Its connection was closed meanwhile, or its timeout has woken it.
        }
    }

    /** Gives a request that has waited too long one last try. */
    private final class Timeout implements AsyncListener {
        @Override
        public void onTimeout(AsyncEvent event) {
            forget(event.getAsyncContext());
            event.getAsyncContext().getRequest().setAttribute(TIMED_OUT, true);
            wake(event.getAsyncContext());
        }

        @Override
        public void onComplete(AsyncEvent event) {}

        @Override
        public void onError(AsyncEvent event) {}

        @Override
        public void onStartAsync(AsyncEvent event) {}
    }
}
