/**
 * How nodes meet and talk: friends and their contracts, invitations, and a WebDAV dialect over mutual TLS. {@link
 * angel.peer.Host} decides who may do what; the server and the client only carry its calls.
 */
@NullMarked
package angel.peer;

import org.jspecify.annotations.NullMarked;
