/** The limits that all three of a node's ports put on connections, and for which Jetty has no setting. */
@NullMarked
package angel.base.http;

import org.jspecify.annotations.NullMarked;
