/** Starting the node at login, through the service manager of each system. */
@NullMarked
package angel.autostart;

import org.jspecify.annotations.NullMarked;
