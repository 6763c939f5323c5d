package angel.admin;

import com.fasterxml.jackson.annotation.JsonProperty;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The answer to "am I safe?".
 *
 * @param state speaks of what is on the drive, while {@code headline} covers backups and the node too
 * @param erasures all that are not final yet, and the latest that are, newest first
 * @param readOnly whether a recovery on another machine has replaced this one
 * @param stored the bytes of this owner's on this disk, history included
 * @param free how much more the disk takes
 * @param dead the gaps in packs that erased and expired data has left, which Angel gives back to the disk when it needs the room
 * @param toFetch about how many bytes have yet to come back from friends
 * @param hostsCanLose how many hosts can be lost together with this machine, whichever they are; null if hosts do not have everything
 * @param spread whether any folder has another policy than a full copy at every host
 * @param partlyAtHosts whether some content is not on this machine, because of its cache limit
 * @param scratch the folders that {@code state} does not speak for
 */
public record Status(
        String name,
        String owner,
        State state,
        Headline headline,
        long revision,
        long files,
        long bytes,
        List<FriendStatus> friends,
        List<ErasureStatus> erasures,
        List<String> warnings,
        List<Alert> alerts,
        Lifetime lifetime,
        boolean readOnly,
        long stored,
        long free,
        long dead,
        long toFetch,
        Reach reach,
        @Nullable Integer hostsCanLose,
        boolean spread,
        boolean partlyAtHosts,
        List<ScratchStatus> scratch) {
    /** Whether nothing needs the owner now. */
    public boolean healthy() {
        return state != State.AT_RISK && alerts.isEmpty();
    }

    /** The short answer. */
    public enum State {
        /** A friend holds everything and has lately passed an audit, and no friend within reach is still catching up. */
        @JsonProperty("safe")
        SAFE,
        /** Changes are on their way to a friend, files on their way back, or an audit is under way. */
        @JsonProperty("catching-up")
        CATCHING_UP,
        /** No friend has shown that it holds everything, and none is getting there. */
        @JsonProperty("at-risk")
        AT_RISK,
        /** No friend keeps a copy. */
        @JsonProperty("alone")
        ALONE
    }
}
