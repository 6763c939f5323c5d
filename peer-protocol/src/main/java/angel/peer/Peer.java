package angel.peer;

import angel.graph.clone.Head;
import angel.graph.clone.Replica;
import angel.keys.Generation;
import angel.keys.OwnerId;
import angel.keys.Share;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Another node. Calls throw {@link Unreachable}, {@link Superseded} or a {@link Refusal}. */
public interface Peer {
    /** Redeems an invitation, which makes the two nodes friends. */
    Greeting befriend(Invitation.Secret secret, Card mine);

    /** Exchanges cards with a friend. From here on it refuses this owner's older generations. */
    Greeting greet(Card mine);

    /**
     * What a recovery needs to know of a host.
     *
     * @param notice the caller's own newest as the host holds it, which tells of the other hosts
     * @param shares of the caller's eras
     * @param state the caller's revision that was whole there at the time asked about
     */
    record Lookup(
            Generation peer,
            @Nullable Letter notice,
            List<Share> shares,
            @Nullable Head state) {}

    /** Changes nothing there. */
    Lookup lookUp(@Nullable Instant before);

    /** Uses its spare space, which is for friends. */
    RingRequest.Reply ring(RingRequest request);

    /** The peer's clone of an owner's graph. */
    Replica replica(OwnerId owner);

    /** Its shared folders. A target has none. */
    default Lender lender() {
        return Lender.NONE;
    }
}
