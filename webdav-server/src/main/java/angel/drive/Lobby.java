package angel.drive;

import java.util.LinkedHashSet;
import java.util.Set;
import org.eclipse.jetty.io.Connection;
import org.eclipse.jetty.io.EndPoint;
import org.eclipse.jetty.server.Handler;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.server.internal.HttpConnection;
import org.eclipse.jetty.util.Callback;
import org.jspecify.annotations.Nullable;

/**
 * Bounds the connections that no thread is serving. Turning newcomers away would let a program without the password shut
 * the drive by keeping it full, so the one that has waited longest makes way.
 */
final class Lobby extends Handler.Wrapper implements Connection.Listener {
    private final Set<EndPoint> oldestFirst = new LinkedHashSet<>();

    Lobby(Handler handler) {
        super(handler);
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
        EndPoint client = request.getConnectionMetaData().getConnection().getEndPoint();
        leave(client);
        try {
            return super.handle(request, response, callback);
        } finally {
            enter(client);
        }
    }

    private void enter(EndPoint client) {
        EndPoint ousted = seat(client);
        if (ousted != null) {
            // The socket itself: TLS would first try to take its leave.
            (ousted instanceof EndPoint.Wrapper tls ? tls.unwrap() : ousted).close();
        }
    }

    private synchronized @Nullable EndPoint seat(EndPoint client) {
        if (client.isOpen()) {
            oldestFirst.add(client);
        }
        if (oldestFirst.size() <= Limits.WAITING_CONNECTIONS) {
            return null;
        }
        EndPoint ousted = oldestFirst.iterator().next();
        leave(ousted);
        return ousted;
    }

    private synchronized void leave(EndPoint client) {
        oldestFirst.remove(client);
    }
}
