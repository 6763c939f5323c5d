package angel.graph.clone;

import angel.base.Failure;

/** A node declined a request and is as it was. The message is fit to show to the one who asked. */
public final class Refusal extends Failure {
    /** Why. The names travel between nodes. */
    public enum Reason {
        /** The caller is no friend, or may not touch this clone. */
        STRANGER,
        /** The owner has recovered on another machine since. */
        SUPERSEDED,
        /** The root is older than one that is held, or is not held any more. */
        STALE,
        /** A signature or an id does not match, or no header names the object. */
        INVALID,
        /** The quota or the disk is full. */
        FULL
    }

    private final Reason reason;

    public Refusal(Reason reason, String message) {
        super(message);
        this.reason = reason;
    }

    public Reason reason() {
        return reason;
    }
}
