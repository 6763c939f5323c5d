package angel.graph.tree;

/**
 * The outcome of a change that put something at a path.
 *
 * @param created whether nothing was there before
 */
public record Written(Item item, boolean created) {}
