package angel.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import angel.peer.Address;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.List;
import java.util.Scanner;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Function;
import javax.net.ServerSocketFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLSocket;

/** A server on loopback for a node to call, which notes what each caller sends it. */
final class Bystander implements AutoCloseable {
    private static final int RECORD_HEAD_BYTES = 5;

    private final ServerSocket server;
    private final List<byte[]> heard = new CopyOnWriteArrayList<>();

    private Bystander(ServerSocketFactory sockets, Function<Socket, byte[]> conversation) {
        try {
            server = sockets.createServerSocket(0, 50, InetAddress.getLoopbackAddress());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        Thread listener = new Thread(() -> listen(conversation), "bystander");
        listener.setDaemon(true);
        listener.start();
    }

    static Bystander plain() {
        return new Bystander(ServerSocketFactory.getDefault(), Bystander::hear);
    }

    /** It hears only what comes after a handshake. */
    static Bystander speaking(SSLContext tls) {
        return new Bystander(tls.getServerSocketFactory(), Bystander::hear);
    }

    /** Gives every chunked request the same answer. */
    static Bystander answering(SSLContext tls, byte[] body) {
        return new Bystander(tls.getServerSocketFactory(), caller -> {
            try {
                new Scanner(caller.getInputStream(), ISO_8859_1).findWithinHorizon("\r\n0\r\n\r\n", 0);
                caller.getOutputStream().write("HTTP/1.1 200 OK\r\nConnection: close\r\n\r\n".getBytes(ISO_8859_1));
                caller.getOutputStream().write(body);
            } catch (IOException brokenOff) {
                // The node calls again.
            }
            return new byte[0];
        });
    }

    Address address() {
        return Address.of(server.getInetAddress(), server.getLocalPort());
    }

    /** Waits for the first caller. */
    List<byte[]> heard() {
        Machine.await("the node has called", () -> !heard.isEmpty());
        return List.copyOf(heard);
    }

    private void listen(Function<Socket, byte[]> conversation) {
        while (!server.isClosed()) {
            try (Socket caller = server.accept()) {
                heard.add(conversation.apply(caller));
            } catch (IOException closed) {
                // The test is over.
            }
        }
    }

    private static byte[] hear(Socket caller) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try {
            bytes.write(caller.getInputStream().readNBytes(RECORD_HEAD_BYTES));
            if (!(caller instanceof SSLSocket)) {
                // The caller then gives up, so that what follows is all that it had to say.
                caller.shutdownOutput();
                caller.getInputStream().transferTo(bytes);
            }
        } catch (IOException brokenOff) {
            // What came before still counts.
        }
        return bytes.toByteArray();
    }

    @Override
    public void close() throws IOException {
        server.close();
    }
}
