package angel.peer;

import angel.graph.clone.Terms;
import angel.keys.Generation;
import angel.keys.OwnerId;
import java.time.Duration;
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
 * @param hold how long this owner asks them to delay every destructive step
 * @param isTarget whether it is a disk or a bucket of this owner's, which other nodes do not hear of
 */
public record Friend(
        Generation generation,
        String name,
        List<Address> addresses,
        long quotaHere,
        long quotaThere,
        Rates rates,
        Duration hold,
        boolean isTarget) {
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

    Terms terms() {
        return new Terms(quotaHere, generation.number(), false);
    }

    /** With an address put first. */
    public Friend reachedAt(Address address) {
        return new Friend(
                generation,
                name,
                Stream.concat(Stream.of(address), addresses.stream()).toList(),
                quotaHere,
                quotaThere,
                rates,
                hold,
                isTarget);
    }

    /** With what they announce. The order of known addresses stays, so that a meeting with no news changes nothing. */
    public Friend announcing(Generation sender, List<Address> announced) {
        List<Address> fresh = announced.stream()
                .filter(address -> address.port() != 0)
                .distinct()
                .limit(Card.MAX_ADDRESSES - 1)
                .toList();
        List<Address> merged = new ArrayList<>(addresses);
        if (!addresses.containsAll(fresh)) {
            merged.addAll(Math.min(1, merged.size()), fresh);
        }
        return new Friend(
                sender.number() > generation.number() ? sender : generation,
                name,
                merged,
                quotaHere,
                quotaThere,
                rates,
                hold,
                isTarget);
    }

    public Friend granting(long quota) {
        return new Friend(generation, name, addresses, quotaHere, quota, rates, hold, isTarget);
    }

    public Friend granted(long quota) {
        return new Friend(generation, name, addresses, quota, quotaThere, rates, hold, isTarget);
    }

    Friend called(String newName) {
        return new Friend(generation, newName, addresses, quotaHere, quotaThere, rates, hold, isTarget);
    }

    public Friend limitedTo(Rates limits) {
        return new Friend(generation, name, addresses, quotaHere, quotaThere, limits, hold, isTarget);
    }

    public Friend holdingFor(Duration length) {
        return new Friend(generation, name, addresses, quotaHere, quotaThere, rates, length, isTarget);
    }
}
