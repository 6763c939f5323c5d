package angel.peer;

import angel.keys.DeviceKey;
import angel.keys.OwnerId;
import angel.keys.Sha256;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import javax.net.ssl.SSLContext;

/** A key pair that calls on a real node's port for friends, and says there whatever a test likes. */
public final class Visitor {
    private final DeviceKey device;
    private long stamp;

    public Visitor(int number) {
        device = DeviceKey.standalone(Sha256.of(new byte[] {(byte) number}));
    }

    public OwnerId id() {
        return device.generation().owner();
    }

    public SSLContext tls() {
        return Tls.context(device, generation -> true);
    }

    /** On a new connection. */
    public <T> T call(String address, Function<Peer, T> request) {
        try (HttpDialer dialer = new HttpDialer(device, Throttles.none())) {
            return request.apply(dialer.dialUnknown(Address.parse(address)));
        }
    }

    public Card card(List<Address> addresses, Letter... letters) {
        return new Card(
                "visitor",
                addresses,
                0,
                0,
                Duration.ZERO,
                false,
                ++stamp,
                Map.of(),
                List.of(),
                new Mail(List.of(letters), List.of()));
    }

    public static byte[] tidingsOf(Contact holder) {
        return new Tidings(List.of(), null, List.of(holder), false).toBytes();
    }

    public Letter signed(Notice notice) {
        return Letter.sign(device, id(), Letter.Kind.NOTICE, ++stamp, notice.toBytes());
    }
}
