package angel.admin;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One friend, as {@link Status} shows them.
 *
 * @param via the mutual friend who carries things to and fro, if there is no direct contact
 * @param revision the newest of this owner's that they hold whole, or 0
 * @param complete whether they say that they hold their part of everything that is on the drive now
 * @param verified whether they have lately passed an audit of about that much, and failed none since
 * @param lastVerified when they last passed an audit
 * @param lastDrill when files were last opened from their copy alone
 * @param uploadLimit in bytes a second; 0 is none
 * @param hold the seconds for which they are asked to delay every destructive step
 * @param holdThere the hold that they say is in force, which is longer while a shortened one runs out
 * @param holdHere the hold that this node keeps for them
 * @param transferred the bytes sent and received since the node started
 * @param toSend about how many bytes they lack
 * @param canCallYou whether they can dial this node; null until they have said
 * @param otherHolders how this friend's other hosts were last found: good, bad or unreachable
 * @param target whether it is a disk or a bucket
 * @param partial whether a policy may leave it with less than a full copy
 * @param sameDiskAs what it would be lost with, so that it is no further copy: Angel's home, or another target
 * @param onlyCallsIn whether this node cannot dial it, and so a recovery could not either
 */
public record FriendStatus(
        String name,
        String owner,
        List<String> addresses,
        boolean reachable,
        @Nullable String via,
        long revision,
        boolean complete,
        boolean verified,
        @Nullable String lastVerified,
        @Nullable String lastDrill,
        long storedThere,
        long storedHere,
        long quotaThere,
        long quotaHere,
        long uploadLimit,
        long downloadLimit,
        long hold,
        long holdThere,
        long holdHere,
        long transferred,
        long toSend,
        @Nullable Boolean canCallYou,
        List<String> otherHolders,
        boolean target,
        boolean partial,
        @Nullable String sameDiskAs,
        boolean onlyCallsIn) {}
