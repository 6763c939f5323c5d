package angel.peer;

import angel.graph.clone.Terms;
import angel.keys.Generation;
import angel.keys.OwnerId;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * Another owner, and the contract with them.
 *
 * @param generation their newest that this node has met, which pins their key
 * @param addresses the likeliest first
 * @param quotaHere the bytes that they may store here
 * @param quotaThere the bytes that this owner may store with them
 */
public record Friend(Generation generation, String name, List<Address> addresses, long quotaHere, long quotaThere) {
    public Friend {
        addresses = addresses.stream().distinct().limit(Card.MAX_ADDRESSES).toList();
    }

    public OwnerId owner() {
        return generation.owner();
    }

    /** Whether they keep a clone of this owner's. */
    public boolean isHost() {
        return quotaThere > 0;
    }

    public Terms terms() {
        return new Terms(quotaHere, generation.number());
    }

    /** With an address that has just answered put first. */
    public Friend reachedAt(Address address) {
        return new Friend(
                generation,
                name,
                Stream.concat(Stream.of(address), addresses.stream()).toList(),
                quotaHere,
                quotaThere);
    }

    /** With what a greeting says. The order of known addresses stays, so that a meeting with no news changes nothing. */
    public Friend updatedBy(Greeting greeting, List<Address> announced) {
        List<Address> fresh =
                announced.stream().filter(address -> address.port() != 0).toList();
        List<Address> merged = new ArrayList<>(addresses);
        if (!addresses.containsAll(fresh.stream().limit(Card.MAX_ADDRESSES - 1).toList())) {
            merged.addAll(Math.min(1, merged.size()), fresh);
        }
        Generation newest = greeting.sender().number() > generation.number() ? greeting.sender() : generation;
        return new Friend(newest, name, merged, quotaHere, greeting.card().quota());
    }
}
