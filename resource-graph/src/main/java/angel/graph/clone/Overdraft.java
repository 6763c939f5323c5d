package angel.graph.clone;

import java.util.List;

/**
 * Lets the newest revision exceed a quota on its way in, if it fits once the revisions that it replaces are freed. Those stay
 * until it is whole, so a full quota would otherwise stay full however much its owner deleted. The caller holds the {@link CloneLock}.
 */
final class Overdraft {
    /** The clone never takes more than this many quotas, and one root. */
    private static final int MOST_QUOTAS = 2;

    private final ObjectStore store;
    private final Portion portion;
    private List<Object> judged = List.of();
    private boolean isTooLarge;
    /** The bytes that were known to be missing when the revision was last measured, less those let in since. */
    private long credit;

    Overdraft(ObjectStore store, Portion portion) {
        this.store = store;
        this.portion = portion;
    }

    /**
     * Whether the root of a new generation may be stored although the quota is used up: a machine in the wrong hands may have
     * filled all that {@link #grants} allows, which must not keep a recovery from taking over. The extra room is fixed, since an
     * owner can make any number of generations.
     */
    boolean grantsRecovery(GraphObject root, Terms terms) {
        long unused = (long) ObjectKind.HEADER.maxBytes() - root.bytes().length;
        return (store.liveBytes() - unused) / MOST_QUOTAS < terms.quotaBytes();
    }

    /** Whether an object that the revision below {@code root} needs may be stored although the quota is used up. */
    boolean grants(GraphObject object, Ref root, Terms terms) {
        long bytes = (long) Frame.BYTES + object.bytes().length;
        if ((store.liveBytes() + bytes) / MOST_QUOTAS >= terms.quotaBytes()) {
            return false;
        }
        List<Object> question = List.of(root, terms.quotaBytes());
        // Each level of headers that arrives names more, so the size is known only at the end.
        if (!question.equals(judged) || (!isTooLarge && credit < bytes)) {
            judged = question;
            Inventory.Size size = new Inventory(store, root, portion).size();
            isTooLarge = size.here() + size.missing() > terms.limitFor(ObjectKind.DATA);
            credit = size.missing();
        }
        credit -= bytes;
        return !isTooLarge;
    }
}
