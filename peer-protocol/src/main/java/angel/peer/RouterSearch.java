package angel.peer;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.IOException;
import java.net.DatagramPacket;
import java.net.Inet4Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.InterfaceAddress;
import java.net.MulticastSocket;
import java.net.NetworkInterface;
import java.net.SocketException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Finds a router by multicast (SSDP), over IPv4. weupnp's own search is not used: it opens any URL that anyone answers
 * with, files included, and can be kept waiting for ever.
 */
final class RouterSearch {
    private static final String GROUP = "239.255.255.250";
    private static final int PORT = 1900;
    /** Routers of version 2 answer to this as well. */
    private static final String WANTED = "urn:schemas-upnp-org:device:InternetGatewayDevice:1";

    private static final byte[] QUESTION = String.join(
                    "\r\n",
                    "M-SEARCH * HTTP/1.1",
                    "HOST: " + GROUP + ":" + PORT,
                    "ST: " + WANTED,
                    "MAN: \"ssdp:discover\"",
                    "MX: 1",
                    "\r\n")
            .getBytes(US_ASCII);
    private static final Pattern LOCATION = Pattern.compile("(?im)^location:[ \\t]*(\\S+)");
    /** For each network. The question gives routers one second. */
    private static final Duration PATIENCE = Duration.ofSeconds(2);

    private static final int MAX_ANSWER_BYTES = 2048;
    private static final int MAX_DEVICES_ASKED = 8;

    private RouterSearch() {}

    /** The first router to answer on a network from which {@code bound} can be reached. */
    static Optional<Router> find(InetAddress bound, BooleanSupplier goOn) {
        for (InterfaceAddress own : ownAddresses(bound)) {
            try {
                Optional<Router> found = goOn.getAsBoolean() ? ask(own, goOn) : Optional.empty();
                if (found.isPresent()) {
                    return found;
                }
            } catch (IOException e) {
                // Silence, or a network that has just gone. The next may have a router.
            }
        }
        return Optional.empty();
    }

    private static List<InterfaceAddress> ownAddresses(InetAddress bound) {
        List<InterfaceAddress> addresses = new ArrayList<>();
        try {
            for (NetworkInterface link : NetworkInterface.networkInterfaces().toList()) {
                if (link.isUp() && link.supportsMulticast() && !link.isLoopback() && !link.isPointToPoint()) {
                    addresses.addAll(link.getInterfaceAddresses());
                }
            }
        } catch (SocketException e) {
            // A machine without a network has no router.
        }
        return addresses.stream()
                .filter(own -> own.getAddress() instanceof Inet4Address)
                .filter(own -> bound.isAnyLocalAddress() || bound.equals(own.getAddress()))
                .toList();
    }

    private static Optional<Router> ask(InterfaceAddress own, BooleanSupplier goOn) throws IOException {
        try (MulticastSocket socket = new MulticastSocket(new InetSocketAddress(own.getAddress(), 0))) {
            socket.setNetworkInterface(NetworkInterface.getByInetAddress(own.getAddress()));
            socket.setTimeToLive(1);
            socket.send(new DatagramPacket(QUESTION, QUESTION.length, new InetSocketAddress(GROUP, PORT)));
            Set<InetAddress> asked = new HashSet<>();
            long left = PATIENCE.toNanos();
            while (left > 0 && asked.size() < MAX_DEVICES_ASKED && goOn.getAsBoolean()) {
                long start = System.nanoTime();
                DatagramPacket packet = new DatagramPacket(new byte[MAX_ANSWER_BYTES], MAX_ANSWER_BYTES);
                socket.setSoTimeout((int) Duration.ofNanos(left).toMillis() + 1);
                socket.receive(packet);
                Matcher location = LOCATION.matcher(new String(packet.getData(), 0, packet.getLength(), US_ASCII));
                // Only listening counts, so that a slow device does not use up the router's time.
                left -= System.nanoTime() - start;
                InetAddress sender = packet.getAddress();
                if (isNeighbour(sender, own.getAddress(), own.getNetworkPrefixLength())
                        && location.find()
                        && asked.add(sender)) {
                    try {
                        return Optional.of(Router.describedAt(location.group(1), sender, own.getAddress()));
                    } catch (IOException e) {
                        // Televisions and lamps answer too.
                    }
                }
            }
            return Optional.empty();
        }
    }

    static boolean isNeighbour(InetAddress other, InetAddress own, int prefixLength) {
        return other instanceof Inet4Address && Integer.numberOfLeadingZeros(bits(other) ^ bits(own)) >= prefixLength;
    }

    private static int bits(InetAddress address) {
        return ByteBuffer.wrap(address.getAddress()).getInt();
    }
}
