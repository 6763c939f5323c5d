package angel.peer;

import angel.graph.clone.Refusal;
import angel.keys.OwnerId;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;

/** What each friend may still spend on a {@link Ring}. Credits come evenly through the day, and no more than a day's are saved up. */
final class Credits {
    /** A write pushes somebody's cell out, and a read does not. */
    private static final int PER_WRITE = 4;

    private static final int PER_READ = 1;

    private record Balance(double credits, Instant time) {}

    private final Map<OwnerId, Balance> balances = new HashMap<>();

    /** Takes the price of a request, and returns what is left. */
    long charge(OwnerId friend, RingRequest request, long writesPerDay, Instant now) {
        double daily = (double) writesPerDay * PER_WRITE;
        Balance last = balances.getOrDefault(friend, new Balance(daily, now));
        double days = Math.max(0, Duration.between(last.time, now).toMillis())
                / (double) Duration.ofDays(1).toMillis();
        double left = Math.min(daily, last.credits + daily * days)
                - request.writes().size() * PER_WRITE
                - request.reads().size() * PER_READ;
        if (left < 0) {
            throw new Refusal(
                    Refusal.Reason.FULL,
                    "Your credits for its spare space are used up for now: its owner can raise ring.allowance with 'angel config'.");
        }
        balances.put(friend, new Balance(left, now));
        return (long) left;
    }
}
