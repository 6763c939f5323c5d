/**
 * Clones: one owner's graph of signed headers and sealed blocks, as any node stores it, and the pool that keeps shared folders in the same kind of store. Everything here can be done
 * without a secret, so this is all that the network-facing modules see of the data.
 */
@NullMarked
package angel.graph.clone;

import org.jspecify.annotations.NullMarked;
