/**
 * The admin API, the page and the metrics: the server, the status, and the typed routes that need none of the node's wiring. Commands call them over loopback when
 * the node is running, and directly when it is not.
 */
@NullMarked
package angel.admin;

import org.jspecify.annotations.NullMarked;
