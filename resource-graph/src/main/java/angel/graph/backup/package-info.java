/**
 * Backs local folders up into the tree, and restores from it. It keeps no index: all it knows of a file is in the
 * attributes of that file's version, so no name reaches the disk in the clear and a recovered node carries on.
 */
@NullMarked
package angel.graph.backup;

import org.jspecify.annotations.NullMarked;
