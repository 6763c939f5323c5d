package angel.maintainer;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** When one node is next visited. One visit at a time, so a slow node holds up nobody else. */
final class Schedule {
    private static final Duration SOON = Duration.ofSeconds(5);
    private static final Duration ROUTINE = Duration.ofMinutes(1);
    private static final Duration SELDOM = Duration.ofHours(6);
    private static final Duration FIRST_BACKOFF = Duration.ofSeconds(1);
    private static final Duration LONGEST_BACKOFF = Duration.ofMinutes(2);

    private Instant due = Instant.MIN;
    private Duration backoff = FIRST_BACKOFF;
    private Duration longestPause = LONGEST_BACKOFF;
    private @Nullable Object newsAtLastVisit;
    private @Nullable Object lastHeard;
    private boolean wanted;
    private @Nullable CompletableFuture<Visit.Next> running;
    private @Nullable CompletableFuture<Visit.Next> demanded;
    private Auditor.Depth demandedDepth = Auditor.Depth.WHEN_DUE;

    /**
     * Begins a visit if one is due: by time, on demand, or because {@code news} is not what it was at the last.
     *
     * @return how hard that visit is to look
     */
    synchronized Optional<Auditor.Depth> begin(Instant now, Object news) {
        // A time too far ahead means that the clock was set back.
        boolean isTime = !now.isBefore(due) || due.isAfter(now.plus(longestPause));
        if (running != null || !(isTime || wanted || demanded != null || !news.equals(newsAtLastVisit))) {
            return Optional.empty();
        }
        Auditor.Depth depth = demandedDepth;
        running = demanded != null ? demanded : new CompletableFuture<>();
        demanded = null;
        demandedDepth = Auditor.Depth.WHEN_DUE;
        wanted = false;
        newsAtLastVisit = news;
        return Optional.of(depth);
    }

    /** Returns whether another visit was demanded meanwhile. */
    synchronized boolean end(Visit.Next next, Instant now) {
        due = now.plus(
                switch (next) {
                    case AT_ONCE -> Duration.ZERO;
                    case SOON -> SOON;
                    case ROUTINELY -> ROUTINE;
                    case SELDOM -> SELDOM;
                    case AFTER_BACKOFF -> backoff;
                });
        backoff = next == Visit.Next.AFTER_BACKOFF
                ? Collections.min(List.of(backoff.multipliedBy(2), LONGEST_BACKOFF))
                : FIRST_BACKOFF;
        longestPause = next == Visit.Next.SELDOM ? SELDOM : LONGEST_BACKOFF;
        CompletableFuture<Visit.Next> ended = requireNonNull(running);
        running = null;
        ended.complete(next);
        return demanded != null;
    }

    /** The outcome of a visit that begins after this call. */
    synchronized CompletableFuture<Visit.Next> demand(Auditor.Depth depth) {
        if (demanded == null) {
            demanded = new CompletableFuture<>();
        }
        demandedDepth = Collections.max(List.of(demandedDepth, depth));
        return demanded;
    }

    /** The node has called, saying {@code held}. If it is back, or that is news, a visit should not wait. */
    synchronized void calledBy(Object held, boolean isBack, boolean canBeDialled) {
        wanted |= isBack || (canBeDialled && !held.equals(lastHeard));
        lastHeard = held;
    }
}
