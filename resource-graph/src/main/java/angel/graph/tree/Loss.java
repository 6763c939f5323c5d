package angel.graph.tree;

/** Something in the tree whose objects are not on this machine. */
public record Loss(TreePath path, Part part) {
    /** What is gone. */
    public enum Part {
        /** A present file's content, or a present folder with all in it. */
        ALL,
        /** Some of a present folder's entries, whose names are gone with them. */
        ENTRIES,
        /** Only earlier versions, or something that was deleted. */
        HISTORY
    }
}
