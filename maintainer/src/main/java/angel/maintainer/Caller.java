package angel.maintainer;

import angel.base.Failure;
import angel.graph.clone.Replica;
import angel.keys.OwnerId;
import angel.peer.Address;
import angel.peer.Card;
import angel.peer.Contact;
import angel.peer.Greeting;
import angel.peer.Invitation;
import angel.peer.Mail;
import angel.peer.Offer;
import angel.peer.Peer;
import angel.peer.Unreachable;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;

/** Dials other nodes, at whichever of their addresses answers. */
final class Caller {
    /** A node that has answered, and what it said. */
    record Meeting(Peer peer, Address address, Card card) {}

    private final Parts parts;
    private final Standings standings;
    private final CloneLists lists;
    private final Correspondence correspondence;

    Caller(Parts parts, Standings standings, CloneLists lists, Correspondence correspondence) {
        this.parts = parts;
        this.standings = standings;
        this.lists = lists;
        this.correspondence = correspondence;
    }

    /** Exchanges cards. */
    Meeting meet(Contact contact) {
        Standing standing = standings.of(contact.owner());
        try {
            return firstToAnswer(addresses(contact), address -> {
                Peer peer = dial(contact, address);
                try {
                    Greeting greeting = peer.greet(correspondence.cardFor(contact.owner(), true));
                    answered(greeting, address);
                    return new Meeting(peer, address, greeting.card());
                } catch (Unreachable e) {
                    throw e;
                } catch (Failure e) {
                    standing.answeredAt(address);
                    standing.refused();
                    // It may have lost the notice that vouches for this node.
                    parts.post().heldBy(contact.owner(), Mail.NONE);
                    throw e;
                }
            });
        } catch (Unreachable e) {
            standing.silent();
            throw e;
        }
    }

    private void answered(Greeting greeting, Address address) {
        OwnerId peer = greeting.sender().owner();
        standings.of(peer).answeredAt(address);
        parts.friends().update(peer, friend -> friend.reachedAt(address));
        correspondence.read(greeting.card().mail().letters());
        correspondence.heard(greeting, null);
    }

    /** Redeems an invitation, making its issuer an offer. */
    void befriend(Invitation invitation, Offer offer) {
        Card mine = correspondence.introduction(offer.quota());
        Map.Entry<Address, Greeting> answer = firstToAnswer(
                invitation.addresses(),
                address -> Map.entry(
                        address,
                        parts.dialer().dial(address, invitation.owner(), 0).befriend(invitation.secret(), mine)));
        parts.friends().add(answer.getValue().sender(), answer.getValue().card().name(), offer);
        answered(answer.getValue(), answer.getKey());
    }

    /** Makes a call on a node's clone of this owner's. */
    void withOwnClone(Contact contact, Consumer<Replica> call) {
        firstToAnswer(addresses(contact), address -> {
            call.accept(dial(contact, address).replica(parts.self()));
            return address;
        });
    }

    private List<Address> addresses(Contact contact) {
        // Hearsay comes last, and for a friend the list's own order stands, since its user may have set it.
        boolean isFriend = parts.friends().find(contact.owner()).isPresent();
        Stream<Address> last = isFriend ? Stream.of() : standings.of(contact.owner()).address().stream();
        return Stream.of(last, contact.addresses().stream(), lists.addressesOf(contact.owner()).stream())
                .flatMap(some -> some)
                .distinct()
                .toList();
    }

    private Peer dial(Contact contact, Address address) {
        return parts.dialer().dial(address, contact.owner(), contact.generation());
    }

    static <T> T firstToAnswer(List<Address> addresses, Function<Address, T> call) {
        List<String> reasons = new ArrayList<>();
        for (Address address : addresses) {
            try {
                return call.apply(address);
            } catch (Unreachable e) {
                reasons.add(String.valueOf(e.getMessage()));
            }
        }
        throw new Unreachable(reasons.isEmpty() ? "no address is known" : String.join("; ", reasons), null);
    }
}
