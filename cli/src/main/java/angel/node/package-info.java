/** A node as a whole: its home on disk, how it is set up or recovered, and the wiring of the other modules. */
@NullMarked
package angel.node;

import org.jspecify.annotations.NullMarked;
