/**
 * What is inside an edition of a shared folder: names, sizes and the keys of blocks, as they are now. The owner writes a
 * listing from its tree, and a reader opens one as untrusted input.
 */
@NullMarked
package angel.graph.listing;

import org.jspecify.annotations.NullMarked;
