package angel.peer;

import angel.graph.clone.Clone;
import angel.graph.clone.Clones;
import angel.graph.clone.ObjectSource;
import angel.graph.clone.Refusal;
import angel.graph.clone.Refusal.Reason;
import angel.graph.clone.Replica;
import angel.graph.clone.Terms;
import angel.keys.Generation;
import angel.keys.OwnerId;
import java.net.InetAddress;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/** This node as other nodes see it: who may do what, whatever carries the calls. */
public final class Host {
    /** The part of the node that has something to tell others, and wants to hear from them. */
    public interface Greeter {
        /** Takes letters before their bearer is judged, since one of them may be what vouches for it. */
        void read(List<Letter> letters);

        /** Takes the card of an admitted caller, and returns this node's. */
        Card answer(Greeting greeting, Address origin);

        /** What a clone gives to others. An owner has more to give than it stores. */
        default ObjectSource supply(Clone clone) {
            return clone;
        }
    }

    private final Generation self;
    private final Roster roster;
    private final Friends friends;
    private final Invitations invitations;
    private final Clones clones;
    private final Ring ring;
    private final Greeter greeter;
    private volatile BiFunction<Generation, InetAddress, Lender> lenders = (caller, origin) -> Lender.NONE;

    public Host(Generation self, Roster roster, Invitations invitations, Clones clones, Ring ring, Greeter greeter) {
        this.ring = ring;
        this.self = self;
        this.roster = roster;
        this.friends = roster.friends();
        this.invitations = invitations;
        this.clones = clones;
        this.greeter = greeter;
    }

    /** Says how this node's shared folders look to each caller. */
    public void lend(BiFunction<Generation, InetAddress, Lender> toEachCaller) {
        lenders = toEachCaller;
    }

    /** This node as seen by one who has proven to hold the device key of {@code caller}. */
    public Peer facing(Generation caller, InetAddress origin) {
        return new Peer() {
            @Override
            public Greeting befriend(Invitation.Secret secret, Card card) {
                redeem(caller, secret, card);
                return greet(card);
            }

            @Override
            public Greeting greet(Card card) {
                greeter.read(card.mail().letters());
                admit(caller);
                return new Greeting(self, greeter.answer(new Greeting(caller, card), Address.of(origin, card.port())));
            }

            @Override
            public Lookup lookUp(@Nullable Instant before) {
                boolean isFormer = admitToKeptCopy(caller);
                if (!isFormer) {
                    admit(caller);
                }
                OwnerId owner = caller.owner();
                Optional<Clone> clone =
                        isFormer || friends.find(owner).isPresent() ? Optional.of(clones.of(owner)) : Optional.empty();
                return new Lookup(
                        self,
                        (isFormer
                                        ? roster.post().savedNotice(owner)
                                        : roster.post().noticeLetter(owner))
                                .orElse(null),
                        clone.map(held -> held.shares().all()).orElse(List.of()),
                        before == null
                                ? null
                                : clone.flatMap(held -> held.stateAt(before)).orElse(null));
            }

            @Override
            public RingRequest.Reply ring(RingRequest request) {
                admit(caller);
                if (friends.find(caller.owner()).isEmpty()) {
                    throw new Refusal(Reason.STRANGER, "That node's spare space is for its friends.");
                }
                return ring.serve(caller.owner(), request);
            }

            @Override
            public Replica replica(OwnerId owner) {
                if (owner.equals(caller.owner()) && admitToKeptCopy(caller)) {
                    return new ReadOnlyReplica(clones.of(owner).replica(Terms.UNLIMITED));
                }
                admit(caller);
                return replicaFor(caller.owner(), owner);
            }

            @Override
            public Lender lender() {
                // A friend's machine that a recovery has replaced reads no more.
                friends.find(caller.owner()).ifPresent(friend -> admit(caller));
                return lenders.apply(caller, origin);
            }
        };
    }

    private void redeem(Generation caller, Invitation.Secret secret, Card card) {
        if (caller.owner().equals(self.owner())) {
            throw new Refusal(Reason.STRANGER, "That invitation is your own: give it to a friend.");
        }
        Optional<Offer> offer = invitations.redeem(caller.owner(), Invitations.pass(secret, caller.owner()));
        if (offer.isPresent()) {
            friends.add(caller, card.name(), offer.get());
        } else if (friends.find(caller.owner()).isEmpty()) {
            // One who is a friend already is let through: the answer to their first try may have been lost.
            throw new Refusal(Reason.STRANGER, "The invitation has expired or was used already: ask for a new one.");
        }
    }

    boolean knows(OwnerId caller) {
        return friends.find(caller).isPresent()
                || friends.former().withCopy(caller).isPresent()
                || roster.contact(caller).isPresent();
    }

    /** Lets in friends and fellow hosts, in their newest generation. */
    void admit(Generation caller) {
        Optional<Generation> known = friends.find(caller.owner()).map(Friend::generation);
        known.ifPresent(newest -> requireNotReplaced(caller, newest));
        if (known.isEmpty()
                && roster.contact(caller.owner())
                        .filter(contact -> contact.generation() <= caller.number())
                        .isEmpty()) {
            throw new Refusal(
                    Reason.STRANGER,
                    "That node does not count you among its friends."
                            + friends.former()
                                    .find(caller.owner())
                                    .map(entry -> " " + entry.explanation())
                                    .orElse(""));
        }
    }

    /** Whether the caller is a former friend whose copy is still here. */
    private boolean admitToKeptCopy(Generation caller) {
        Optional<FormerFriends.Entry> former = friends.former().withCopy(caller.owner());
        former.ifPresent(entry -> requireNotReplaced(caller, entry.friend().generation()));
        return former.isPresent();
    }

    private void requireNotReplaced(Generation caller, Generation known) {
        if (caller.number() <= known.number() && !caller.equals(known)) {
            throw new Superseded(known, clones.of(caller.owner()).newest().orElse(null));
        }
    }

    private Replica replicaFor(OwnerId caller, OwnerId owner) {
        Terms terms = roster.terms(owner);
        // Any friend may deliver what another owner signed, but envelopes and ciphertext go only to those who hold
        // them.
        boolean holdsItToo = roster.sharedWith(caller).contains(owner);
        if (!holdsItToo && (terms.isOwn() || friends.find(caller).isEmpty())) {
            throw new Refusal(Reason.STRANGER, Restricted.NOT_ALLOWED);
        }
        Clone clone = clones.of(owner);
        Replica replica = clone.replica(terms, greeter.supply(clone));
        return holdsItToo ? replica : new Restricted(replica);
    }
}
