package angel.maintainer;

import angel.base.Failure;
import angel.graph.clone.Clone;
import angel.keys.OwnerId;
import angel.peer.Holding;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** What this node holds of each owner's, as it tells others. */
final class Holdings {
    /** Looking at every pack's length costs more the more there are. */
    private static final long BYTES_PER_SECOND_BETWEEN_LOOKS = 10L << 30;

    private final Parts parts;
    private final Standings standings;
    private final CloneLists lists;
    private final Map<OwnerId, Instant> lastLook = new ConcurrentHashMap<>();
    private final Map<OwnerId, String> refusals = new ConcurrentHashMap<>();

    Holdings(Parts parts, Standings standings, CloneLists lists) {
        this.parts = parts;
        this.standings = standings;
        this.lists = lists;
    }

    Holding of(OwnerId owner) {
        Clone clone = parts.clones().of(owner);
        lookAtPacks(clone);
        return Holding.of(clone, hears(owner), refusals.getOrDefault(owner, ""), lists.of(owner));
    }

    /** One clone that cannot be opened must not end this node's dealings over the others. */
    Holding orNothing(OwnerId owner) {
        try {
            return of(owner);
        } catch (Failure e) {
            return Holding.empty(true, "Its disk gives errors.");
        }
    }

    void lookAtPacks(Clone clone) {
        if (parts.hasPassed(
                Duration.ofSeconds(1 + clone.usedBytes() / BYTES_PER_SECOND_BETWEEN_LOOKS),
                lastLook.get(clone.owner()))) {
            lastLook.put(clone.owner(), parts.now());
            clone.verifyPacks();
        }
    }

    boolean hears(OwnerId owner) {
        return owner.equals(parts.self()) || standings.of(owner).isInTouch(parts.now());
    }

    /** Remembers for the owner why its revision was not taken, or, with an empty sentence, that it was. */
    void setRefusal(OwnerId owner, String sentence) {
        refusals.put(owner, sentence);
    }
}
