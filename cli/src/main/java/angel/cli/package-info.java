/** The commands: their arguments, and their output for people and as JSON. The work is the node's. */
@NullMarked
package angel.cli;

import org.jspecify.annotations.NullMarked;
