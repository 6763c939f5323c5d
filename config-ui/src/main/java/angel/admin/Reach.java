package angel.admin;

import angel.maintainer.Circle;
import angel.maintainer.Standing;
import angel.peer.Address;
import com.fasterxml.jackson.annotation.JsonProperty;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.List;
import java.util.Optional;

/**
 * Whether friends can dial this node. Only a friend's call can show that, since there is no central service to ask.
 *
 * @param addresses where they are told to call
 */
public record Reach(State state, List<String> addresses) {
    /** What calls have shown in this run. */
    public enum State {
        /** A friend has called from a public address. */
        @JsonProperty("outside")
        OUTSIDE,
        /** Friends have called only from this machine or a private network. */
        @JsonProperty("nearby")
        NEARBY,
        /** A friend has tried and failed, and none has got through. */
        @JsonProperty("blocked")
        BLOCKED,
        @JsonProperty("unknown")
        UNKNOWN
    }

    static Reach of(Circle circle, List<Address> addresses) {
        List<Standing> friends =
                circle.friends().people().stream().map(circle::standing).toList();
        List<Address> callers =
                friends.stream().flatMap(friend -> friend.calledFrom().stream()).toList();
        State state = callers.stream().anyMatch(Reach::isPublic)
                ? State.OUTSIDE
                : friends.stream().anyMatch(friend -> friend.canCall().equals(Optional.of(false)))
                        ? State.BLOCKED
                        : callers.isEmpty() ? State.UNKNOWN : State.NEARBY;
        return new Reach(state, addresses.stream().map(Address::toString).toList());
    }

    private static boolean isPublic(Address caller) {
        try {
            // A caller's address is a literal, so nothing is looked up.
            return Address.isPublic(InetAddress.getByName(caller.host()));
        } catch (UnknownHostException e) {
            return false;
        }
    }
}
