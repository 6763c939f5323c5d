package angel.sharing;

import angel.peer.Contact;
import java.util.List;

/**
 * Why this node's user wants a shared folder here.
 *
 * @param hints the holders that its link names
 */
public record Interest(
        boolean isOwn, boolean isPublic, boolean isMounted, boolean isMirrored, boolean isPinned, List<Contact> hints) {
    /** Whether all of it stays here, whoever else keeps it. */
    boolean isFirm() {
        return isMounted || isPinned;
    }

    /** Whether strangers are served, and told of this node. */
    boolean isOpen() {
        return isPublic && (isOwn || isMirrored);
    }
}
