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
import org.jspecify.annotations.Nullable;

/** Dials other nodes, at whichever of their addresses answers. */
public final class Caller {
    /** A node that has answered, and what it said. */
    record Meeting(Peer peer, @Nullable Address address, Card card) {}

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
            return call(contact, (peer, address) -> {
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
            standing.silent(parts.now());
            throw e;
        }
    }

    private void answered(Greeting greeting, @Nullable Address address) {
        OwnerId peer = greeting.sender().owner();
        standings.of(peer).answeredAt(address);
        if (address != null) {
            parts.friends().update(peer, friend -> friend.reachedAt(address));
        }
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
        call(contact, (peer, address) -> {
            call.accept(peer.replica(parts.self()));
            return true;
        });
    }

    /** A target has no address. */
    interface Call<T> {
        T on(Peer peer, @Nullable Address address);
    }

    <T> T call(Contact contact, Call<T> call) {
        return parts.friends().isTarget(contact.owner())
                ? call.on(parts.targets().open(contact.owner()), null)
                : firstToAnswer(
                        addresses(contact),
                        address ->
                                call.on(parts.dialer().dial(address, contact.owner(), contact.generation()), address));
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

    public static <T> T firstToAnswer(List<Address> addresses, Function<Address, T> call) {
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
