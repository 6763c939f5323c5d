/** A node as a whole: its home and settings, how it is set up or recovered, and the wiring of the other modules. Whatever takes both the
 * tree and the maintainer is here too, with its routes: merging, eras, policies, erasures, retention and alerts. */
@NullMarked
package angel.node;

import org.jspecify.annotations.NullMarked;
