package angel.node;

import angel.peer.Address;
import angel.peer.SavedJson;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.NetworkInterface;
import java.net.SocketException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Where a node listens. The last run's is remembered, for commands that are given while none is running.
 *
 * @param drivePort absent on a node that only hosts
 * @param peers as {@code host:port}
 */
public record Listening(@Nullable Integer drivePort, int uiPort, String peers) implements SavedJson.Checked {
    public static final int DRIVE_PORT = 6222;
    public static final int UI_PORT = 6223;
    public static final String PEERS = "0.0.0.0:" + Address.DEFAULT_PORT;

    static final Listening DEFAULT = new Listening(DRIVE_PORT, UI_PORT, PEERS);

    private static final int MAX_ANNOUNCED = 5;

    @Override
    public void check() {
        Address.parse(peers);
    }

    InetSocketAddress peerSocket() {
        Address address = Address.parse(peers);
        return new InetSocketAddress(address.host(), address.port());
    }

    /** Where friends might reach this node: the address that it is bound to, else each of the machine's own. */
    List<Address> announced() {
        InetSocketAddress socket = peerSocket();
        if (socket.isUnresolved() || !socket.getAddress().isAnyLocalAddress()) {
            return List.of(Address.parse(peers));
        }
        List<Address> outward = machineAddresses().stream()
                .filter(address -> !address.isLoopbackAddress() && !address.isLinkLocalAddress())
                .sorted(Comparator.comparing((InetAddress address) -> address instanceof Inet6Address)
                        .thenComparing(InetAddress::getHostAddress))
                .limit(MAX_ANNOUNCED)
                .map(address -> Address.of(address, socket.getPort()))
                .toList();
        return outward.isEmpty() ? List.of(Address.of(InetAddress.getLoopbackAddress(), socket.getPort())) : outward;
    }

    private static List<InetAddress> machineAddresses() {
        List<InetAddress> addresses = new ArrayList<>();
        try {
            for (NetworkInterface link : NetworkInterface.networkInterfaces().toList()) {
                if (link.isUp()) {
                    link.inetAddresses().forEach(addresses::add);
                }
            }
        } catch (SocketException e) {
            // A machine without a network has no address to announce.
        }
        return addresses;
    }
}
