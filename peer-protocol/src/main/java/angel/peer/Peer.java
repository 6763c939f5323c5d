package angel.peer;

import angel.graph.clone.Replica;
import angel.keys.OwnerId;

/** Another node. Calls throw {@link Unreachable}, {@link Superseded} or a {@link Refusal}. */
public interface Peer {
    /** Redeems an invitation, which makes the two nodes friends. */
    Greeting befriend(Invitation.Secret secret, Card mine);

    /** Exchanges cards with a friend. From here on it refuses this owner's older generations. */
    Greeting greet(Card mine);

    /** The peer's clone of an owner's graph. */
    Replica replica(OwnerId owner);
}
