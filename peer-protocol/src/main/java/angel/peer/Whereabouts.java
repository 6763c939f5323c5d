package angel.peer;

import angel.base.Decoder;
import angel.base.Encoder;
import angel.keys.Generation;
import java.net.InetAddress;
import java.util.List;
import java.util.stream.Stream;

/**
 * A caller's word on where it listens.
 *
 * @param port to be tried with the address that it called from; 0 if it does not know
 */
public record Whereabouts(List<Address> addresses, int port) {
    public void write(Encoder out) {
        Address.writeAll(addresses.stream().limit(Contact.MAX_PASSED_ON).toList(), out);
        out.varint(port);
    }

    public static Whereabouts read(Decoder in) {
        return new Whereabouts(Address.readAll(in), in.count(65_535));
    }

    public Contact of(Generation caller, InetAddress origin) {
        return new Contact(
                caller.owner(),
                caller.number(),
                Stream.concat(Stream.of(Address.of(origin, port)), addresses.stream())
                        .filter(address -> address.port() != 0)
                        .distinct()
                        .limit(Contact.MAX_PASSED_ON)
                        .toList());
    }
}
