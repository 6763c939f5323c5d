/**
 * The background work of a node: visits that carry revisions and repairs both ways, audits, letters through mutual
 * friends, reading everything stored, and freeing space. It handles clones only, and holds no key but the device's.
 */
@NullMarked
package angel.maintainer;

import org.jspecify.annotations.NullMarked;
