/**
 * The admin API: everything that the owner can ask of a node, as typed routes. Commands call them over loopback when
 * the node is running, and directly when it is not.
 */
@NullMarked
package angel.admin;

import org.jspecify.annotations.NullMarked;
