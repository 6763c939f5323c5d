package angel.admin;

import com.fasterxml.jackson.annotation.JsonProperty;
import java.util.List;

/**
 * The answer to "am I safe?".
 *
 * @param erasures those that are not final yet
 */
public record Status(
        String name,
        String owner,
        State state,
        long revision,
        long files,
        long bytes,
        List<FriendStatus> friends,
        List<Object> erasures,
        List<String> warnings) {
    /** The short answer. */
    public enum State {
        /** A friend holds everything, and no friend within reach is still being sent anything. */
        @JsonProperty("safe")
        SAFE,
        /** Changes are on their way to a friend, or files on their way back. */
        @JsonProperty("catching-up")
        CATCHING_UP,
        /** Something is on this machine alone, and no friend is taking it. */
        @JsonProperty("at-risk")
        AT_RISK,
        /** No friend keeps a copy. */
        @JsonProperty("alone")
        ALONE
    }
}
