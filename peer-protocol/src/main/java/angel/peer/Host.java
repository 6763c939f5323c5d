package angel.peer;

import angel.graph.clone.Clones;
import angel.graph.clone.Refusal;
import angel.graph.clone.Refusal.Reason;
import angel.graph.clone.Replica;
import angel.graph.clone.Terms;
import angel.keys.Generation;
import angel.keys.OwnerId;
import java.net.InetAddress;
import java.util.List;
import java.util.OptionalLong;
import java.util.stream.Stream;

/** This node as other nodes see it: who may do what, whatever carries the calls. */
public final class Host {
    /** The part of the node that has something to tell friends, and wants to hear from them. */
    public interface Greeter {
        Card cardFor(Friend friend);

        void calledBy(Friend friend, Card card);
    }

    private final Generation self;
    private final Friends friends;
    private final Invitations invitations;
    private final Clones clones;
    private final Greeter greeter;

    public Host(Generation self, Friends friends, Invitations invitations, Clones clones, Greeter greeter) {
        this.self = self;
        this.friends = friends;
        this.invitations = invitations;
        this.clones = clones;
        this.greeter = greeter;
    }

    /** This node as seen by one who has proven to hold the device key of {@code caller}. */
    public Peer facing(Generation caller, InetAddress origin) {
        return new Peer() {
            @Override
            public Greeting befriend(Invitation.Secret secret, Card card) {
                redeem(caller, secret, card, origin);
                return greet(card);
            }

            @Override
            public Greeting greet(Card card) {
                admit(caller);
                friends.update(
                        caller.owner(),
                        friend -> friend.updatedBy(new Greeting(caller, card), addresses(card, origin)));
                Friend friend = admit(caller);
                greeter.calledBy(friend, card);
                return new Greeting(self, greeter.cardFor(friend));
            }

            @Override
            public Replica replica(OwnerId owner) {
                return replicaFor(admit(caller), owner);
            }
        };
    }

    private void redeem(Generation caller, Invitation.Secret secret, Card card, InetAddress origin) {
        if (caller.owner().equals(self.owner())) {
            throw new Refusal(Reason.STRANGER, "That invitation is your own: give it to a friend.");
        }
        OptionalLong quota = invitations.redeem(secret);
        if (quota.isPresent()) {
            friends.add(new Greeting(caller, card), addresses(card, origin), quota.getAsLong());
        } else if (friends.find(caller.owner()).isEmpty()) {
            // One who is a friend already is let through: the answer to their first try may have been lost.
            throw new Refusal(Reason.STRANGER, "The invitation has expired or was used already: ask for a new one.");
        }
    }

    /** The friend whom a caller speaks for. */
    Friend admit(Generation caller) {
        Friend friend = friends.find(caller.owner())
                .orElseThrow(() -> new Refusal(Reason.STRANGER, "That node does not count you among its friends."));
        if (caller.number() <= friend.generation().number() && !caller.equals(friend.generation())) {
            throw new Superseded(friend.generation());
        }
        return friend;
    }

    private Replica replicaFor(Friend caller, OwnerId owner) {
        if (owner.equals(self.owner())) {
            return new Restricted(
                    clones.of(owner).replica(Terms.UNLIMITED), /* readable= */ true, /* writable= */ false);
        }
        Friend contract = friends.find(owner)
                .orElseThrow(() -> new Refusal(Reason.STRANGER, "That node has no contract with that owner."));
        // Any friend may deliver what the owner signed, but envelopes and ciphertext go only back to the owner.
        return new Restricted(
                clones.of(owner).replica(contract.terms()), owner.equals(caller.owner()), /* writable= */ true);
    }

    private static List<Address> addresses(Card card, InetAddress origin) {
        return Stream.concat(card.addresses().stream(), Stream.of(Address.of(origin, card.port())))
                .toList();
    }
}
