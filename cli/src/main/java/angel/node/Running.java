package angel.node;

import angel.base.Daemons;
import angel.base.Failure;
import angel.base.Waiting;
import angel.drive.Admission;
import angel.drive.DriveServer;
import angel.peer.Address;
import angel.peer.PeerServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A node at work: its ports for friends and for the drive, and the timers that end epochs and drive the maintainer. */
final class Running implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Running.class);

    /** Opens a port. */
    interface Listener<T> {
        T open() throws IOException;
    }

    /** What has been started, last first. */
    private final Deque<Runnable> stops = new ArrayDeque<>();

    private final Node node;
    private final Listening listening;

    /** Port 0 takes any free one. The page's port is open already. */
    Running(Home home, Listening asked, DriveOptions driveOptions, Surroundings around) {
        try {
            node = new Node(home, around);
            stops.push(node::close);
            InetSocketAddress peerSocket = asked.peerSocket();
            if (peerSocket.isUnresolved()) {
                throw new Failure(
                        "Cannot listen on %s, because there is no such host: choose another address with --peer-listen."
                                .formatted(asked.peers()));
            }
            PeerServer peers = listen(
                    peerSocket,
                    "--peer-listen",
                    () -> new PeerServer(peerSocket, node.keys().deviceKey()));
            stops.push(peers::close);
            Integer drivePort = asked.drivePort() == null
                    ? null
                    : startDrive(node, loopback(asked.drivePort()), driveOptions, home, around);

            listening = new Listening(
                    drivePort,
                    asked.uiPort(),
                    new Address(Address.parse(asked.peers()).host(), peers.port()).toString());
            node.presence().nowServing(listening);
            peers.start(node.host(), node.presence().throttles());
            node.timers().forEach(this::repeat);
            repeat("repose", new Chores.Timer(Repose.LOOK_EVERY, Repose.ofThisProcess(node::dropCaches)::tick));
            LOG.info("Started; friends are expected on {}.", listening.peers());
        } catch (RuntimeException e) {
            close();
            throw e;
        }
    }

    private int startDrive(Node node, InetSocketAddress socket, DriveOptions options, Home home, Surroundings around) {
        var admission = new Admission(
                DriveRoutes.USER,
                home.drivePassword(around.random()),
                options.hosts(),
                options.https()
                        ? DriveCertificate.context(
                                home, options.own(), around.clock().instant())
                        : null);
        DriveServer drive = listen(
                socket,
                "--drive-port",
                () -> DriveServer.start(node.tree(), socket, admission, around.clock(), around.random()));
        stops.push(drive::close);
        options.remember(home);
        return drive.port();
    }

    static InetSocketAddress loopback(int port) {
        return new InetSocketAddress(InetAddress.getLoopbackAddress(), port);
    }

    static <T> T listen(InetSocketAddress socket, String option, Listener<T> listener) {
        try {
            return listener.open();
        } catch (IOException e) {
            String reason = String.valueOf(e.getMessage());
            throw new Failure(
                    reason.contains("in use")
                            ? "Port %d is in use by another program: stop that, or choose another port with %s."
                                    .formatted(socket.getPort(), option)
                            : "Cannot listen on %s (%s): choose another with %s."
                                    .formatted(Address.of(socket.getAddress(), socket.getPort()), reason, option),
                    e);
        }
    }

    @SuppressWarnings("FutureReturnValueIgnored") // The task lets nothing escape, since that would end its repetition.
    private void repeat(String name, Chores.Timer work) {
        ScheduledExecutorService timer = Executors.newSingleThreadScheduledExecutor(Daemons.named(name));
        timer.scheduleWithFixedDelay(
                () -> {
                    try {
                        work.tick().run();
                    } catch (RuntimeException | Error e) {
                        LOG.error("Background work failed.", e);
                    }
                },
                0,
                work.pause().toMillis(),
                TimeUnit.MILLISECONDS);
        stops.push(() -> {
            timer.shutdown();
            if (!Waiting.upTo(Workers.STOP_PATIENCE, timer::awaitTermination)) {
                LOG.warn("Background work did not stop in time, and is cut short.");
            }
        });
    }

    Node node() {
        return node;
    }

    Listening listening() {
        return listening;
    }

    @Override
    public synchronized void close() {
        while (!stops.isEmpty()) {
            try {
                stops.pop().run();
            } catch (RuntimeException e) {
                LOG.warn("A part of the node did not stop cleanly.", e);
            }
        }
    }
}
