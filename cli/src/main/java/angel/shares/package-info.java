/**
 * The owner's side of sharing: what the user has shared, mounted and mirrored, the editions made from the tree, the folders
 * shown at mount points, and the routes for all that.
 */
@NullMarked
package angel.shares;

import org.jspecify.annotations.NullMarked;
