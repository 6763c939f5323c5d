package angel.admin;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One friend, as {@link Status} shows them.
 *
 * @param revision the newest of this owner's that they hold whole, or 0
 * @param complete whether they hold everything that is on the drive now
 * @param lastVerified when they last confirmed holding a whole revision
 * @param transferred the bytes sent and received since the node started
 */
public record FriendStatus(
        String name,
        String owner,
        List<String> addresses,
        boolean reachable,
        long revision,
        boolean complete,
        @Nullable String lastVerified,
        long storedThere,
        long storedHere,
        long quotaThere,
        long quotaHere,
        long transferred) {}
