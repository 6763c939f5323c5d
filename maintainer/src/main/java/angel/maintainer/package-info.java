/**
 * The background work of a node: visits to friends that carry revisions both ways, fetching what the own clone lacks,
 * and freeing space. It handles clones only, and holds no key but the device's.
 */
@NullMarked
package angel.maintainer;

import org.jspecify.annotations.NullMarked;
