package angel.drive;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedInputStream;
import java.io.ByteArrayOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.Socket;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** One socket to the drive. It sends exactly what it is given, which no HTTP library would. */
final class Connection implements AutoCloseable {
    /** Only so that a broken test fails instead of hanging. */
    private static final int PATIENCE_MILLIS = 90_000;

    private final Socket socket;
    private final InputStream in;

    Connection(int port) throws IOException {
        this(new Socket(InetAddress.getLoopbackAddress(), port));
    }

    Connection(Socket socket) throws IOException {
        this.socket = socket;
        socket.setSoTimeout(PATIENCE_MILLIS);
        socket.setTcpNoDelay(true);
        in = new BufferedInputStream(socket.getInputStream());
    }

    /** Sends a request's line and headers, signed in. */
    void begin(String method, String target, String... headers) throws IOException {
        var all = new ArrayList<>(List.of(headers));
        all.add(DriveTest.basic(DriveTest.USER, DriveTest.PASSWORD));
        beginAnonymously(method, target, all.toArray(String[]::new));
    }

    void beginAnonymously(String method, String target, String... headers) throws IOException {
        String host =
                Arrays.stream(headers).anyMatch(header -> header.startsWith("Host:")) ? "" : "Host: localhost\r\n";
        send(method + " " + target + " HTTP/1.1\r\n" + host
                + Arrays.stream(headers).map(header -> header + "\r\n").collect(Collectors.joining()) + "\r\n");
    }

    void send(String text) throws IOException {
        send(text.getBytes(UTF_8));
    }

    void send(byte[] bytes) throws IOException {
        socket.getOutputStream().write(bytes);
    }

    void stopSending() throws IOException {
        socket.shutdownOutput();
    }

    /** Throws {@link EOFException} or {@link SocketException} if the answer breaks off. */
    Answer answer() throws IOException {
        Answer head = answerHead();
        var body = new ByteArrayOutputStream();
        readBody(head, body);
        return new Answer(head.status(), head.headers(), body.toByteArray());
    }

    /** A header that came several times has a line for each. */
    Answer answerHead() throws IOException {
        int status = Integer.parseInt(line().substring(9, 12));
        var headers = new TreeMap<String, String>(String.CASE_INSENSITIVE_ORDER);
        for (String line = line(); !line.isEmpty(); line = line()) {
            int colon = line.indexOf(':');
            headers.merge(line.substring(0, colon), line.substring(colon + 1).strip(), (a, b) -> a + "\n" + b);
        }
        return new Answer(status, headers, new byte[0]);
    }

    /** Returns the body's length. */
    long readBody(Answer head, OutputStream body) throws IOException {
        if (head.status() == 100 || head.status() == 204 || head.status() == 304) {
            return 0;
        }
        if (head.header("Content-Length") != null) {
            return copy(Long.parseLong(head.header("Content-Length")), body);
        }
        if (!"chunked".equals(head.header("Transfer-Encoding"))) {
            return in.transferTo(body);
        }
        long total = 0;
        long chunk;
        do {
            chunk = copy(Long.parseLong(line(), 16), body);
            total += chunk;
            line();
        } while (chunk > 0);
        return total;
    }

    private long copy(long length, OutputStream body) throws IOException {
        long left = length;
        while (left > 0) {
            byte[] bytes = in.readNBytes((int) Math.min(left, 8192));
            if (bytes.length == 0) {
                throw new EOFException();
            }
            body.write(bytes);
            left -= bytes.length;
        }
        return length;
    }

    private String line() throws IOException {
        var line = new StringBuilder();
        for (int b = in.read(); b != '\n'; b = in.read()) {
            if (b < 0) {
                throw new EOFException();
            }
            line.append((char) b);
        }
        return line.toString().strip();
    }

    @Override
    public void close() throws IOException {
        socket.close();
    }
}
