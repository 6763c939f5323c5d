package angel.node;

import angel.keys.Generation;
import angel.keys.OwnerId;
import angel.peer.Address;
import angel.peer.Dialer;
import angel.peer.Peer;
import java.net.InetAddress;
import java.util.function.Function;

/** Calls the host of a node in the same process, with no socket between them. */
public record DirectDialer(Generation caller, Function<Address, OpenNode> nodeAt) implements Dialer {
    @Override
    public Peer dial(Address address, OwnerId owner, long generation) {
        return dialUnknown(address);
    }

    @Override
    public Peer dialUnknown(Address address) {
        return nodeAt.apply(address).host().facing(caller, InetAddress.getLoopbackAddress());
    }

    @Override
    public void close() {}
}
