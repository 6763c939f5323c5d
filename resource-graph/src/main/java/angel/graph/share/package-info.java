/**
 * Shared folders as any holder stores them: signed editions, and the pages and blocks below those. Like a clone, all of it
 * can be checked and passed on without a secret.
 */
@NullMarked
package angel.graph.share;

import org.jspecify.annotations.NullMarked;
