/**
 * The writer's side of Palimpsest: keeping the content of scratch folders in friends' rings for as long as was asked. Their
 * headers stay in the tree, and with them the keys, so they are forgotten like any others.
 */
@NullMarked
package angel.scratch;

import org.jspecify.annotations.NullMarked;
