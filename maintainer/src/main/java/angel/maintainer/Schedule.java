package angel.maintainer;

import static java.util.Objects.requireNonNull;

import angel.keys.ObjectId;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** When one friend is next visited. One visit at a time, so a slow friend holds up nobody else. */
final class Schedule {
    private static final Duration SOON = Duration.ofSeconds(5);
    private static final Duration ROUTINE = Duration.ofMinutes(1);
    private static final Duration FIRST_BACKOFF = Duration.ofSeconds(1);
    private static final Duration LONGEST_BACKOFF = Duration.ofMinutes(2);

    private Instant due = Instant.MIN;
    private Duration backoff = FIRST_BACKOFF;
    private @Nullable ObjectId rootAtLastVisit;
    private @Nullable CompletableFuture<Visit.Next> running;
    private @Nullable CompletableFuture<Visit.Next> demanded;

    /** Begins a visit if one is due: by time, because there is a new revision, or on demand. */
    synchronized boolean begin(Instant now, @Nullable ObjectId root) {
        // A time too far ahead means that the clock was set back.
        boolean isTime = !now.isBefore(due) || due.isAfter(now.plus(LONGEST_BACKOFF));
        if (running != null || !(isTime || demanded != null || !Objects.equals(root, rootAtLastVisit))) {
            return false;
        }
        running = demanded != null ? demanded : new CompletableFuture<>();
        demanded = null;
        rootAtLastVisit = root;
        return true;
    }

    synchronized void end(Visit.Next next, Instant now) {
        due = now.plus(
                switch (next) {
                    case AT_ONCE -> Duration.ZERO;
                    case SOON -> SOON;
                    case ROUTINELY -> ROUTINE;
                    case AFTER_BACKOFF -> backoff;
                });
        backoff = next == Visit.Next.AFTER_BACKOFF
                ? Collections.min(List.of(backoff.multipliedBy(2), LONGEST_BACKOFF))
                : FIRST_BACKOFF;
        CompletableFuture<Visit.Next> ended = requireNonNull(running);
        running = null;
        ended.complete(next);
    }

    /** The outcome of a visit that begins after this call. */
    synchronized CompletableFuture<Visit.Next> demand() {
        if (demanded == null) {
            demanded = new CompletableFuture<>();
        }
        return demanded;
    }

    /** For a friend that was silent and has just shown that it is up. */
    synchronized void tryAgainNow() {
        due = Instant.MIN;
    }
}
