package angel.graph.tree;

import angel.base.Failure;

/** A change or a question that the tree refuses. The message holds a path, so it is for the user and never for a log. */
public final class TreeException extends Failure {
    /** Why. */
    public enum Reason {
        NOT_FOUND,
        NO_PARENT,
        EXISTS,
        IS_FOLDER,
        /** A move or copy onto itself, an ancestor or a descendant. */
        OVERLAP,
        /** The root cannot be deleted, moved or replaced. */
        ROOT,
        BAD_NAME,
        TOO_LARGE,
        /** A recovery on another machine has replaced this one, or the path is in another owner's folder. */
        READ_ONLY,
        /** The clock was wrong around the time that was asked for. */
        UNCERTAIN_TIME
    }

    private final Reason reason;

    TreeException(Reason reason, String message) {
        super(message);
        this.reason = reason;
    }

    public Reason reason() {
        return reason;
    }

    static TreeException notFound(TreePath path) {
        return new TreeException(Reason.NOT_FOUND, "There is nothing at %s: check the path.".formatted(path));
    }

    static TreeException exists(TreePath path) {
        return new TreeException(
                Reason.EXISTS, "%s exists already: choose another name, or replace it.".formatted(path));
    }
}
