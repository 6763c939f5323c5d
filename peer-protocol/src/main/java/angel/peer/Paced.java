package angel.peer;

import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.SocketTimeoutException;
import java.time.Duration;
import java.util.concurrent.TimeoutException;

/** Gives up on a body that comes slower than any real link would bring it, so that a trickle cannot hold a thread. */
public final class Paced extends FilterInputStream {
    static final Duration FOR_FRIENDS = Duration.ofMinutes(10);
    static final Duration FOR_STRANGERS = Duration.ofSeconds(10);

    /** Far below the lowest limit that can be set, since transfers share that. */
    private static final long NANOS_PER_BYTE = 1_000_000_000L / 1024;

    private long deadline;

    /** The sender has {@code grace}, and a second more for each kibibyte. */
    public Paced(InputStream in, Duration grace) {
        super(in);
        deadline = System.nanoTime() + grace.toNanos();
    }

    /** Whether a read failed for the sender's slowness or silence. */
    public static boolean gaveUp(Exception failure) {
        return failure instanceof SocketTimeoutException
                || failure.getCause() instanceof SocketTimeoutException
                || failure.getCause() instanceof TimeoutException;
    }

    @Override
    public int read(byte[] into, int offset, int length) throws IOException {
        int read = in.read(into, offset, length);
        deadline += Math.max(0, read) * NANOS_PER_BYTE;
        if (System.nanoTime() - deadline > 0) {
            throw new SocketTimeoutException("The other side sends too slowly.");
        }
        return read;
    }
}
