/**
 * The owner's tree: paths, versions, mount points and epochs, with retention, erasure and merging, on top of the owner's own clone.
 *
 * <p>The tree in memory is an immutable value. A change copies the path to the root and is logged as an intent; an
 * epoch seals the copied nodes, each under a fresh key, while later changes go on.
 */
@NullMarked
package angel.graph.tree;

import org.jspecify.annotations.NullMarked;
