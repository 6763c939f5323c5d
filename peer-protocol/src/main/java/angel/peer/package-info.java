/**
 * How nodes meet and talk: friends and their contracts, invitations and letters, a WebDAV dialect over mutual TLS, the ring and the
 * requests about shared folders, and the router's port mapping. {@link
 * angel.peer.Host} decides who may do what; the server and the client only carry its calls.
 */
@NullMarked
package angel.peer;

import org.jspecify.annotations.NullMarked;
