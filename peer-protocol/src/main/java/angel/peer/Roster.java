package angel.peer;

import angel.graph.clone.Refusal;
import angel.graph.clone.Terms;
import angel.keys.OwnerId;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** Whom this node deals with, and about whose clones. It follows from the friends and their signed notices. */
public record Roster(OwnerId self, Friends friends, Post post) {
    private static final int MAX_FELLOWS_PER_FRIEND = 32;

    /** The friends, then the other hosts of those whom this node hosts. */
    public List<Contact> contacts() {
        Map<OwnerId, Contact> contacts = new LinkedHashMap<>();
        friends.all().forEach(friend -> contacts.put(friend.owner(), Contact.of(friend)));
        for (Friend friend : friends.all()) {
            for (Notice.Member host : fellowHosts(friend)) {
                contacts.merge(
                        host.owner(), new Contact(host.owner(), host.generation(), host.addresses()), this::combine);
            }
        }
        return List.copyOf(contacts.values());
    }

    // A friend's own word on itself outranks what others say of it.
    private Contact combine(Contact known, Contact listed) {
        if (friends.find(known.owner()).isPresent()) {
            return known;
        }
        List<Address> addresses = Stream.concat(known.addresses().stream(), listed.addresses().stream())
                .distinct()
                .limit(Card.MAX_ADDRESSES)
                .toList();
        return new Contact(known.owner(), Math.min(known.generation(), listed.generation()), addresses);
    }

    public Optional<Contact> contact(OwnerId owner) {
        return contacts().stream()
                .filter(contact -> contact.owner().equals(owner))
                .findFirst();
    }

    /** The others who hold a friend's clone, if this node is one of its hosts. */
    List<Notice.Member> fellowHosts(Friend friend) {
        return friend.quotaHere() == 0
                ? List.of()
                : post.notice(friend.owner()).hosts().stream()
                        .filter(host ->
                                !host.owner().equals(self) && !host.owner().equals(friend.owner()))
                        .limit(MAX_FELLOWS_PER_FRIEND)
                        .toList();
    }

    /** The owners whose clones both this node and {@code peer} are meant to hold, this node's own first. */
    public List<OwnerId> sharedWith(OwnerId peer) {
        List<OwnerId> shared = new ArrayList<>();
        friends.find(peer).filter(Friend::isHost).ifPresent(host -> shared.add(self));
        for (Friend friend : friends.people()) {
            boolean holds = friend.owner().equals(peer)
                    || fellowHosts(friend).stream()
                            .anyMatch(host -> host.owner().equals(peer));
            if (holds) {
                shared.add(friend.owner());
            }
        }
        return shared;
    }

    /** The friends who are friends of {@code owner} too, and so can carry letters to it. */
    public List<Friend> carriersTo(OwnerId owner) {
        return friends.all().stream()
                .filter(friend -> post.notice(friend.owner()).member(owner).isPresent())
                .toList();
    }

    /** What this node takes into its clone of an owner's. */
    public Terms terms(OwnerId owner) {
        return owner.equals(self)
                ? Terms.OWN
                : friends.find(owner)
                        .map(Friend::terms)
                        .orElseThrow(() ->
                                new Refusal(Refusal.Reason.STRANGER, "That node has no contract with that owner."));
    }
}
