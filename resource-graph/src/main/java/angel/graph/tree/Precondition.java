package angel.graph.tree;

/** A check that runs atomically with a change. Whatever it throws refuses the change and reaches the caller. */
public interface Precondition {
    Precondition NONE = now -> {};

    /** Must be quick, must not keep {@code now}, and may run on another thread and more than once. */
    void check(Snapshot now);
}
