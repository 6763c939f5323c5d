package angel.maintainer;

import angel.keys.OwnerId;
import angel.peer.Holding;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;

/** Remembers transfers that achieved nothing, so that they are not tried again until one side holds something else. */
final class Errands {
    /** A raised quota or a freed disk shows in no holding. */
    private static final Duration TRY_ANYWAY_AFTER = Duration.ofMinutes(2);

    enum Kind {
        FETCHING,
        SENDING,
        ORDERS
    }

    /** One kind of dealing with one node, over one owner's clone. */
    record Errand(OwnerId peer, OwnerId owner, Kind kind) {}

    private record Outcome(Holding from, Holding to, Instant time, String failure) {}

    private final Parts parts;
    private final Map<Errand, Outcome> outcomes = new ConcurrentHashMap<>();

    Errands(Parts parts) {
        this.parts = parts;
    }

    void failed(Errand errand, Holding from, Holding to, String sentence) {
        outcomes.put(errand, new Outcome(from.bare(), to.bare(), parts.now(), sentence));
    }

    Optional<String> knownFailure(Errand errand, Holding from, Holding to) {
        return Optional.ofNullable(outcomes.get(errand))
                .filter(last -> last.from.equals(from.bare())
                        && last.to.equals(to.bare())
                        && !parts.hasPassed(TRY_ANYWAY_AFTER, last.time))
                .map(Outcome::failure);
    }

    /** After a contract has changed. */
    void forget(OwnerId friend) {
        outcomes.keySet().removeIf(errand -> errand.peer.equals(friend) || errand.owner.equals(friend));
    }
}
