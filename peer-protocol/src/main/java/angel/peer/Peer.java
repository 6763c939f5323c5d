package angel.peer;

import angel.graph.clone.Replica;
import angel.keys.Generation;
import angel.keys.OwnerId;
import org.jspecify.annotations.Nullable;

/** Another node. Calls throw {@link Unreachable}, {@link Superseded} or a {@link Refusal}. */
public interface Peer {
    /** Redeems an invitation, which makes the two nodes friends. */
    Greeting befriend(Invitation.Secret secret, Card mine);

    /** Exchanges cards with a friend. From here on it refuses this owner's older generations. */
    Greeting greet(Card mine);

    /** Who the peer is, and the caller's own newest notice as it holds it, which tells a recovery of the other hosts. */
    record Lookup(Generation peer, @Nullable Letter notice) {}

    /** Changes nothing there. */
    Lookup lookUp();

    /** The peer's clone of an owner's graph. */
    Replica replica(OwnerId owner);
}
