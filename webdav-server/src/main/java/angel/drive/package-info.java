/**
 * The owner's drive: the tree served as WebDAV classes 1 and 2.
 *
 * <p>A request passes from Jetty ({@code DriveServer}) through {@code BrowserGuard}, {@code SignIn} and Milton ({@code
 * Dispatcher}) to its method. A method reads from one snapshot, or makes one atomic change through {@code GuardedTree}.
 * Checksums and times that it learns on the way are added afterwards, and may be left out.
 * It turns a request down by throwing, and {@code ErrorResponses} words the answer. Nothing here writes to a file, and
 * no name reaches a log.
 */
@NullMarked
package angel.drive;

import org.jspecify.annotations.NullMarked;
