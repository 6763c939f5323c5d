package angel.base.http;

import java.net.InetSocketAddress;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.Map;
import org.eclipse.jetty.io.Connection;
import org.eclipse.jetty.io.EndPoint;
import org.eclipse.jetty.server.Handler;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.server.internal.HttpConnection;
import org.eclipse.jetty.util.Callback;
import org.jspecify.annotations.Nullable;

/**
 * Bounds the connections that no thread is serving. Turning newcomers away would let anyone shut the port by keeping it
 * full, so the one that has waited longest makes way, from whichever network has most.
 */
public final class Lobby extends Handler.Wrapper implements Connection.Listener {
    /** One subscriber has all the IPv6 addresses that begin alike. */
    private static final int NETWORK_BYTES = 8;

    private final int capacity;
    private final Map<EndPoint, String> networksOldestFirst = new LinkedHashMap<>();

    public Lobby(int capacity, Handler handler) {
        super(handler);
        this.capacity = capacity;
    }

    @Override
    public void onOpened(Connection connection) {
        // Under TLS a socket has two connections. This one is opened before the handshake too.
        if (connection instanceof HttpConnection) {
            enter(connection.getEndPoint());
        }
    }

    @Override
    public void onClosed(Connection connection) {
        leave(connection.getEndPoint());
    }

    @Override
    public boolean handle(Request request, Response response, Callback callback) throws Exception {
        EndPoint caller = request.getConnectionMetaData().getConnection().getEndPoint();
        leave(caller);
        try {
            return super.handle(request, response, callback);
        } finally {
            enter(caller);
        }
    }

    private void enter(EndPoint caller) {
        EndPoint ousted = seat(caller);
        if (ousted != null) {
            // The socket itself: TLS would first try to take its leave.
            (ousted instanceof EndPoint.Wrapper tls ? tls.unwrap() : ousted).close();
        }
    }

    private synchronized @Nullable EndPoint seat(EndPoint caller) {
        if (caller.isOpen()) {
            networksOldestFirst.put(caller, networkOf(caller));
        }
        if (networksOldestFirst.size() <= capacity) {
            return null;
        }
        Map<String, Integer> crowds = new HashMap<>();
        networksOldestFirst.values().forEach(network -> crowds.merge(network, 1, Integer::sum));
        int largest = Collections.max(crowds.values());
        EndPoint ousted = networksOldestFirst.entrySet().stream()
                .filter(waiting -> crowds.getOrDefault(waiting.getValue(), 0) == largest)
                .findFirst()
                .orElseThrow()
                .getKey();
        leave(ousted);
        return ousted;
    }

    private synchronized void leave(EndPoint caller) {
        networksOldestFirst.remove(caller);
    }

    private static String networkOf(EndPoint caller) {
        return caller.getRemoteSocketAddress() instanceof InetSocketAddress remote
                ? HexFormat.of().formatHex(Arrays.copyOf(remote.getAddress().getAddress(), NETWORK_BYTES))
                : "";
    }
}
