package angel.drive;

import angel.base.http.BoundedHeads;
import angel.base.http.Lobby;
import angel.graph.tree.Tree;
import java.io.IOException;
import java.net.BindException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.time.InstantSource;
import java.util.random.RandomGenerator;
import javax.net.ssl.SSLContext;
import org.eclipse.jetty.ee10.servlet.ServletContextHandler;
import org.eclipse.jetty.http.UriCompliance;
import org.eclipse.jetty.http.UriCompliance.Violation;
import org.eclipse.jetty.server.ConnectionFactory;
import org.eclipse.jetty.server.HttpConfiguration;
import org.eclipse.jetty.server.SecureRequestCustomizer;
import org.eclipse.jetty.server.Server;
import org.eclipse.jetty.server.ServerConnector;
import org.eclipse.jetty.server.SslConnectionFactory;
import org.eclipse.jetty.util.component.LifeCycle;
import org.eclipse.jetty.util.ssl.SslContextFactory;
import org.eclipse.jetty.util.thread.QueuedThreadPool;
import org.jspecify.annotations.Nullable;

/** Serves a tree over WebDAV to whoever knows the password. */
public final class DriveServer implements AutoCloseable {
    private static final int SOCKET_BUFFER_BYTES = 64 * 1024;
    private static final Duration FOREVER = Duration.ofDays(36_500);

    /** Jetty distrusts these for the sake of servers that map paths to files. Hrefs reads the raw path by itself. */
    private static final UriCompliance ANY_FILE_NAME = UriCompliance.DEFAULT.with(
            "ANY_FILE_NAME",
            Violation.AMBIGUOUS_PATH_ENCODING,
            Violation.AMBIGUOUS_PATH_PARAMETER,
            Violation.AMBIGUOUS_EMPTY_SEGMENT,
            Violation.SUSPICIOUS_PATH_CHARACTERS,
            Violation.ILLEGAL_PATH_CHARACTERS);

    private final Server server;
    private final int port;

    private DriveServer(Server server, int port) {
        this.server = server;
        this.port = port;
    }

    /**
     * Starts serving. The caller still owns the tree, and closes it after this server.
     *
     * @param clock decides when locks and nonces expire
     * @param random makes lock tokens and nonces
     * @throws BindException if the port is in use
     */
    public static DriveServer start(
            Tree tree, InetSocketAddress address, Admission admission, InstantSource clock, RandomGenerator random)
            throws IOException {
        var ids = new RandomIds(random);
        var turns = new Turns();
        var servlet = new DriveServlet(
                new BrowserGuard(admission.otherHosts()),
                new SignIn(new Account(admission.user(), admission.password()), new Nonces(clock, ids)),
                new Dispatcher(tree, turns, clock, ids),
                turns);
        var context = new ServletContextHandler();
        context.getServletHandler().setDecodeAmbiguousURIs(true);
        context.addServlet(servlet, "/*").setAsyncSupported(true);

        var server = new Server(threadsThatAreNeverInterrupted());
        var lobby = new Lobby(Limits.WAITING_CONNECTIONS, context);
        server.setHandler(lobby);
        server.setErrorHandler(ErrorResponses::sendForJetty);

        ServerConnector connector = listen(server, address, admission.tls());
        connector.addEventListener(lobby);
        server.addConnector(connector);
        try {
            LifeCycle.start(server);
        } catch (RuntimeException e) {
            LifeCycle.stop(server);
            throw e;
        }
        return new DriveServer(server, connector.getLocalPort());
    }

    public int port() {
        return port;
    }

    /** Drops every connection, and returns once no request is inside the tree. An unfinished upload is discarded. */
    @Override
    public void close() {
        LifeCycle.stop(server);
    }

    /**
     * An interrupt closes the files of a tree that the thread is in. On stopping, Jetty interrupts its reserved
     * threads, its acceptors (there are none: see {@link #listen}), and whatever outlasts half the stop timeout.
     */
    private static QueuedThreadPool threadsThatAreNeverInterrupted() {
        var threads = new QueuedThreadPool(Limits.THREADS, /* minThreads= */ 2);
        threads.setName("drive");
        threads.setReservedThreads(0);
        threads.setStopTimeout(FOREVER.toMillis());
        return threads;
    }

    private static ServerConnector listen(Server server, InetSocketAddress address, @Nullable SSLContext tls)
            throws IOException {
        var http = new HttpConfiguration();
        http.setUriCompliance(ANY_FILE_NAME);
        http.setSendServerVersion(false);
        http.setRequestHeaderSize(Limits.HEADER_BYTES);
        http.setInputBufferSize(SOCKET_BUFFER_BYTES);
        http.setOutputBufferSize(SOCKET_BUFFER_BYTES);
        // Otherwise a header that differs only in case from an earlier one on the connection is replaced by it.
        http.setHeaderCacheCaseSensitive(true);

        var connector = new ServerConnector(server, /* acceptors= */ 0, /* selectors= */ 1, protocols(http, tls));
        connector.setHost(address.getHostString());
        connector.setPort(address.getPort());
        connector.setAcceptQueueSize(Limits.WAITING_CONNECTIONS);
        connector.setIdleTimeout(Limits.IDLE_TIMEOUT.toMillis());
        try {
            connector.open();
        } catch (IOException e) {
            throw e.getCause() instanceof BindException busy ? busy : e;
        }
        return connector;
    }

    private static ConnectionFactory[] protocols(HttpConfiguration http, @Nullable SSLContext tls) {
        var plain = new BoundedHeads(http);
        if (tls == null) {
            return new ConnectionFactory[] {plain};
        }
        // BrowserGuard judges the host. Behind a proxy, it need not be one that the certificate names.
        http.addCustomizer(new SecureRequestCustomizer(/* sniHostCheck= */ false));
        var context = new SslContextFactory.Server();
        context.setSslContext(tls);
        return new ConnectionFactory[] {new SslConnectionFactory(context, plain.getProtocol()), plain};
    }
}
