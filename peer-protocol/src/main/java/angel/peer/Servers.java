package angel.peer;

import angel.base.http.BoundedHeads;
import angel.base.http.Lobby;
import java.io.IOException;
import java.net.BindException;
import java.net.InetSocketAddress;
import org.eclipse.jetty.server.Connector;
import org.eclipse.jetty.server.Handler;
import org.eclipse.jetty.server.HttpConfiguration;
import org.eclipse.jetty.server.HttpConnectionFactory;
import org.eclipse.jetty.server.Server;
import org.eclipse.jetty.server.ServerConnector;
import org.eclipse.jetty.util.thread.QueuedThreadPool;
import org.slf4j.LoggerFactory;

/** The life of an embedded Jetty whose handlers use the store, and whose threads must therefore never be interrupted. */
public final class Servers {
    /** Each may hold an unfinished head in memory. */
    private static final int MAX_WAITING_CONNECTIONS = 128;

    private Servers() {}

    public static HttpConnectionFactory http(HttpConfiguration configuration) {
        return new BoundedHeads(configuration);
    }

    public static Server create(String name, int maxThreads) {
        QueuedThreadPool threads = new QueuedThreadPool(maxThreads, 2);
        threads.setName(name);
        threads.setDaemon(true);
        threads.setReservedThreads(0);
        // With a timeout, stopping would interrupt the threads that outlast it, and an interrupt closes files.
        threads.setStopTimeout(0);
        return new Server(threads);
    }

    /** Throws the {@link BindException} itself if the port is busy. */
    public static void bind(ServerConnector connector, InetSocketAddress address) throws IOException {
        connector.setHost(
                address.getAddress().isAnyLocalAddress()
                        ? null
                        : address.getAddress().getHostAddress());
        connector.setPort(address.getPort());
        connector.setAcceptQueueSize(MAX_WAITING_CONNECTIONS);
        connector.getServer().addConnector(connector);
        try {
            connector.open();
        } catch (IOException e) {
            throw e.getCause() instanceof BindException busy ? busy : e;
        }
    }

    public static void start(Server server, Handler handler) {
        Lobby lobby = new Lobby(MAX_WAITING_CONNECTIONS, handler);
        server.setHandler(lobby);
        for (Connector connector : server.getConnectors()) {
            connector.addEventListener(lobby);
        }
        try {
            server.start();
        } catch (Exception e) {
            throw new IllegalStateException("A server whose port was bound did not start.", e);
        }
    }

    public static void stop(ServerConnector connector) {
        try {
            connector.getServer().stop();
        } catch (Exception e) {
            LoggerFactory.getLogger(Servers.class).warn("A server did not stop cleanly.", e);
        }
        connector.close();
    }
}
