package angel.peer;

import angel.base.Decoder;
import angel.base.Encoder;
import angel.base.Failure;
import angel.base.Texts;
import java.net.InetAddress;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Where a node may be reached. */
public record Address(String host, int port) {
    public static final int DEFAULT_PORT = 6221;

    private static final Pattern NAME = Pattern.compile("[A-Za-z0-9_]([A-Za-z0-9_.-]{0,252})");
    private static final Pattern IPV6 = Pattern.compile("[0-9A-Fa-f.]*:[0-9A-Fa-f.]*:[0-9A-Fa-f:.]{0,40}");
    private static final Pattern FORM = Pattern.compile("(?:\\[([^\\]]*)]|([^:]*))(?::([0-9]{1,5}))?");

    public Address {
        if (!(NAME.matcher(host).matches() || IPV6.matcher(host).matches()) || port < 0 || port > 65_535) {
            throw unreadable(host + ":" + port);
        }
    }

    /** Reads {@code host:port} or {@code [IPv6]:port}. The port may be left out. */
    public static Address parse(String text) {
        Matcher form = FORM.matcher(text.strip());
        if (!form.matches()) {
            throw unreadable(text);
        }
        String host = form.group(1) != null ? form.group(1) : form.group(2);
        return new Address(host, form.group(3) == null ? DEFAULT_PORT : Integer.parseInt(form.group(3)));
    }

    public static Address of(InetAddress address, int port) {
        // A zone such as %eth0 means nothing on another machine.
        return new Address(address.getHostAddress().replaceFirst("%.*", ""), port);
    }

    /** Whether the internet can reach it. Carriers and VPNs use shared address space, and IPv6 has unique local addresses. */
    public static boolean isPublic(InetAddress address) {
        byte[] bytes = address.getAddress();
        boolean isInner = bytes.length > 4
                ? (bytes[0] & 0xfe) == 0xfc
                : (bytes[0] == 100 && (bytes[1] & 0xc0) == 64)
                        || Arrays.equals(bytes, 0, 3, new byte[] {(byte) 192, 0, 0}, 0, 3)
                        || bytes[0] == 0
                        || Byte.toUnsignedInt(bytes[0]) >= 224;
        return !(isInner
                || address.isSiteLocalAddress()
                || address.isLoopbackAddress()
                || address.isLinkLocalAddress());
    }

    static void writeAll(List<Address> addresses, Encoder out) {
        out.varint(addresses.size());
        addresses.forEach(address -> out.text(address.host).varint(address.port));
    }

    static List<Address> readAll(Decoder in) {
        return in.list(Card.MAX_ADDRESSES, () -> new Address(in.text(), in.count(65_535)));
    }

    private static Failure unreadable(String text) {
        return new Failure(
                "'%s' is not an address: write it like example.org:6221, 192.0.2.7:6221 or [2001:db8::7]:6221."
                        .formatted(Texts.printable(text, 80)));
    }

    @Override
    public String toString() {
        return (host.contains(":") ? "[" + host + "]" : host) + ":" + port;
    }
}
