package angel.sharing;

import angel.peer.Contact;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How a shared folder stands on this node.
 *
 *
 * @param lastHeard from a holder, in this run
 * @param holders the others that were last known to have a public folder, its owner included
 * @param leftFiles how many of its files other mirrors keep in this one's stead
 */
public record ShareStanding(
        Stage stage, @Nullable Instant lastHeard, List<Contact> holders, long leftFiles, long leftBytes) {
    /** How far it has got. */
    public enum Stage {
        /** Nothing can be shown yet. */
        WAITING,
        /** It can be read, but something of its newest edition is not known to be here. */
        FETCHING,
        CURRENT,
        WITHDRAWN
    }
}
