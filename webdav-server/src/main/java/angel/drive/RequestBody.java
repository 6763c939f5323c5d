package angel.drive;

import static org.eclipse.jetty.http.HttpStatus.BAD_REQUEST_400;
import static org.eclipse.jetty.http.HttpStatus.REQUEST_TIMEOUT_408;

import jakarta.servlet.http.HttpServletRequest;
import java.io.IOException;
import java.io.InputStream;
import java.util.concurrent.TimeoutException;
import java.util.regex.Pattern;
import org.eclipse.jetty.ee10.servlet.ServletContextRequest;
import org.eclipse.jetty.io.EndPoint;
import org.eclipse.jetty.io.IdleTimeout;

/**
 * A request's body, which ends cleanly only if all of it arrived. The tree commits at a clean end, so this is what
 * keeps a cut-off upload from replacing a file.
 */
final class RequestBody extends InputStream {
    /** Finder sends its uploads in chunks, with their length in this header. */
    private static final String EXPECTED_LENGTH = "X-Expected-Entity-Length";

    private static final Pattern LENGTH = Pattern.compile("[0-9]{1,18}");
    private static final long UNKNOWN = -1;

    private final HttpServletRequest request;
    private final long expected;
    private long received;
    private long waitedNanos;
    private boolean ended;

    RequestBody(HttpServletRequest request) {
        this.request = request;
        String announced = request.getHeader(EXPECTED_LENGTH);
        if (announced != null && !LENGTH.matcher(announced).matches()) {
            throw Refusal.badRequest("The " + EXPECTED_LENGTH + " header must be a number of bytes.");
        }
        expected = announced == null ? UNKNOWN : Long.parseLong(announced);
    }

    @Override
    public int read() {
        byte[] one = new byte[1];
        return read(one, 0, 1) < 0 ? -1 : Byte.toUnsignedInt(one[0]);
    }

    @Override
    public int read(byte[] buffer, int offset, int length) {
        if (length == 0) {
            return 0;
        }
        if (ended) {
            return -1;
        }
        int count =
                received == expected ? readPastExpectedEnd(buffer, offset, length) : receive(buffer, offset, length);
        received += Math.max(count, 0);
        if (expected != UNKNOWN && (count < 0 ? received != expected : received > expected)) {
            throw Refusal.badRequest("The upload is not as long as was announced, so nothing was changed.");
        }
        ended = count < 0;
        return count;
    }

    private int receive(byte[] buffer, int offset, int length) {
        // Only the waits count, so that a slow disk is not held against the sender.
        if ((waitedNanos - Limits.BODY_GRACE.toNanos()) / Limits.NANOS_PER_BYTE > received) {
            throw new Refusal(
                    REQUEST_TIMEOUT_408, "The request came too slowly, so nothing was changed: send it again.");
        }
        long start = System.nanoTime();
        try {
            // The stream is asked for only now, so that a client awaiting "100 Continue" can be refused before it
            // sends.
            return request.getInputStream().read(buffer, offset, length);
        } catch (IOException e) {
            throw new Refusal(
                    e.getCause() instanceof TimeoutException ? REQUEST_TIMEOUT_408 : BAD_REQUEST_400,
                    "The request was cut off, so nothing was changed: send it again.");
        } finally {
            waitedNanos += System.nanoTime() - start;
        }
    }

    /** Finder sometimes omits the last, empty chunk. So silence counts as the end here, though more data does not. */
    private int readPastExpectedEnd(byte[] buffer, int offset, int length) {
        EndPoint connection = ServletContextRequest.getServletContextRequest(request)
                .getConnectionMetaData()
                .getConnection()
                .getEndPoint();
        // Under TLS, it is the socket below that keeps the time.
        while (connection instanceof EndPoint.Wrapper layer) {
            connection = layer.unwrap();
        }
        if (connection instanceof IdleTimeout timer) {
            timer.notIdle();
        }
        connection.setIdleTimeout(Limits.LAST_CHUNK_WAIT.toMillis());
        try {
            return request.getInputStream().read(buffer, offset, length);
        } catch (IOException silenceOrHangUp) {
            return -1;
        } finally {
            connection.setIdleTimeout(Limits.IDLE_TIMEOUT.toMillis());
        }
    }
}
