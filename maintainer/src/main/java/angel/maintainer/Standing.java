package angel.maintainer;

import angel.peer.Card;
import angel.peer.Holding;
import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * What is known about one friend.
 *
 * @param lastContact when either side last reached the other in this run
 * @param lastVerified when the friend last confirmed that it holds a whole revision
 * @param problem why the last visit fell short
 * @param moved the bytes sent and received in this run
 */
public record Standing(
        Holding holding,
        Reach reach,
        @Nullable Instant lastContact,
        @Nullable Instant lastVerified,
        @Nullable String problem,
        long moved) {
    static final Standing UNKNOWN = new Standing(Holding.NOTHING, Reach.UNTRIED, null, null, null, 0);

    /** A friend that cannot be dialled calls far more often than this. */
    static final Duration CALLS_WITHIN = Duration.ofMinutes(1);

    /** Whether this node can dial the friend. */
    public enum Reach {
        UNTRIED,
        ANSWERS,
        SILENT
    }

    /** Whether it answered the last call, or has called lately itself. */
    public boolean isInTouch(Instant now) {
        return reach == Reach.ANSWERS
                || (lastContact != null && lastContact.plus(CALLS_WITHIN).isAfter(now));
    }

    Standing heard(Card card, Instant now) {
        Instant verified = card.holding().root() != null ? now : lastVerified;
        return new Standing(card.holding(), reach, now, verified, problem, moved);
    }

    Standing answering() {
        return new Standing(holding, Reach.ANSWERS, lastContact, lastVerified, problem, moved);
    }

    /** A friend that used to answer and has stopped is gone, however lately it was heard. */
    Standing silent() {
        return new Standing(
                holding, Reach.SILENT, reach == Reach.SILENT ? lastContact : null, lastVerified, problem, moved);
    }

    Standing withProblem(@Nullable String sentence) {
        return new Standing(holding, reach, lastContact, lastVerified, sentence, moved);
    }

    Standing plusMoved(long bytes) {
        return new Standing(holding, reach, lastContact, lastVerified, problem, moved + bytes);
    }
}
