package angel.sharing;

import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;

/** When something is next tried: soon after news, and then ever more seldom. Thread-safe. */
final class Backoff {
    private final Duration first;
    private final Duration longest;
    private Duration pause;
    private Instant due = Instant.EPOCH;

    Backoff(Duration first, Duration longest) {
        this.first = first;
        this.longest = longest;
        this.pause = first;
    }

    synchronized boolean isDue(Instant now) {
        // A time too far ahead means that the clock was set back.
        return !now.isBefore(due) || due.isAfter(now.plus(longest.multipliedBy(2)));
    }

    synchronized void hurry(Instant now) {
        pause = first;
        due = Collections.min(List.of(due, now.plus(first)));
    }

    synchronized void waitLonger(Instant now, double factor) {
        due = now.plusMillis((long) (pause.toMillis() * factor));
        pause = Collections.min(List.of(pause.multipliedBy(2), longest));
    }

    synchronized void rest(Instant now, Duration length) {
        pause = first;
        due = now.plus(length);
    }
}
