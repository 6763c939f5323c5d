package angel.maintainer;

import angel.peer.Address;
import java.util.List;

/**
 * How this node introduces itself.
 *
 * @param port where it listens for friends, or 0 if that is not known yet
 */
public record Profile(String name, List<Address> addresses, int port) {}
