package angel.sharing;

import angel.keys.OwnerId;
import angel.maintainer.Caller;
import angel.peer.Address;
import angel.peer.Contact;
import angel.peer.Lender;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;

/** Where nodes are that need not be friends, and the calls on them. Each call pins the node's key. Thread-safe. */
final class Directory {
    private static final int MAX_NODES = 4096;

    private record Listed(List<Address> addresses, boolean isHearsay) {}

    private final Grounds grounds;
    private final Map<OwnerId, Listed> nodes = new LinkedHashMap<>(16, 0.75f, /* accessOrder= */ true);

    Directory(Grounds grounds) {
        this.grounds = grounds;
    }

    /** From the node itself. */
    synchronized void heard(Contact contact) {
        put(contact.owner(), new Listed(merged(contact.addresses(), listed(contact.owner())), false));
    }

    /** From another node, which cannot push out what this one has seen itself, but may add a new address after a move. */
    synchronized void heardOf(Contact contact) {
        Listed known = nodes.get(contact.owner());
        put(
                contact.owner(),
                known == null || known.isHearsay
                        ? new Listed(merged(contact.addresses(), listed(contact.owner())), true)
                        : new Listed(
                                merged(
                                        known.addresses.stream()
                                                .limit(Contact.MAX_PASSED_ON - 1)
                                                .toList(),
                                        merged(contact.addresses(), known.addresses)),
                                false));
    }

    private List<Address> listed(OwnerId node) {
        Listed known = nodes.get(node);
        return known == null ? List.of() : known.addresses;
    }

    private static List<Address> merged(List<Address> first, List<Address> then) {
        return Stream.concat(first.stream(), then.stream())
                .distinct()
                .limit(Contact.MAX_PASSED_ON)
                .toList();
    }

    private void put(OwnerId node, Listed listed) {
        nodes.put(node, listed);
        if (nodes.size() > MAX_NODES) {
            nodes.remove(nodes.keySet().iterator().next());
        }
    }

    synchronized Contact contact(OwnerId node) {
        if (node.equals(grounds.self())) {
            return new Contact(node, 0, grounds.whereabouts().addresses());
        }
        return grounds.friend(node).map(Contact::of).orElseGet(() -> new Contact(node, 0, listed(node)));
    }

    /** Tries a node's addresses until one answers. */
    <T> T call(OwnerId node, Function<Lender, T> request) {
        Contact contact = contact(node);
        return Caller.firstToAnswer(contact.addresses(), address -> {
            T answer = request.apply(
                    grounds.dialer().dial(address, node, contact.generation()).lender());
            heard(new Contact(node, 0, List.of(address)));
            return answer;
        });
    }
}
