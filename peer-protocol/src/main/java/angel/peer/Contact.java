package angel.peer;

import angel.keys.OwnerId;
import java.util.List;

/**
 * A node that this one deals with: a friend, or another host of a friend's.
 *
 * @param generation the oldest of its generations that is still accepted
 */
public record Contact(OwnerId owner, long generation, List<Address> addresses) {
    public static Contact of(Friend friend) {
        return new Contact(friend.owner(), friend.generation().number(), friend.addresses());
    }
}
