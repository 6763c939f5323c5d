package angel.peer;

import angel.keys.OwnerId;
import java.io.FilterInputStream;
import java.io.FilterOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;
import java.util.function.LongConsumer;
import java.util.function.LongSupplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Holds the traffic with other nodes to the node's limits and each friend's, whichever side has dialled. */
public final class Throttles {
    private static final int SLICE_BYTES = 16 << 10;
    private static final long CARRIED_NANOS = 100_000_000;

    /** One line that all transfers share. Each books its bytes' time on it, and waits for that time to come. */
    private static final class Line {
        private long freeAt;

        Line(long now) {
            freeAt = now;
        }

        synchronized long book(int bytes, long rate, long now) {
            // A little time is carried over, or every wait that overruns would lower the rate.
            freeAt = Math.max(freeAt - now, -CARRIED_NANOS) + now + (rate == 0 ? 0 : bytes * 1_000_000_000L / rate);
            return freeAt - now;
        }
    }

    /** The whole node's line if the peer is null. */
    private record Way(@Nullable OwnerId peer, boolean up) {}

    private final Function<OwnerId, Rates> ofPeer;
    private final LongSupplier nanos;
    private final LongConsumer pause;
    private final Map<Way, Line> lines = new ConcurrentHashMap<>();
    private volatile Rates overall = Rates.UNLIMITED;

    public Throttles(Function<OwnerId, Rates> ofPeer) {
        this(ofPeer, System::nanoTime, LockSupport::parkNanos);
    }

    /** {@code pause} waits for so many nanoseconds. */
    Throttles(Function<OwnerId, Rates> ofPeer, LongSupplier nanos, LongConsumer pause) {
        this.nanos = nanos;
        this.ofPeer = ofPeer;
        this.pause = pause;
    }

    public static Throttles none() {
        return new Throttles(peer -> Rates.UNLIMITED);
    }

    public void limitAll(Rates rates) {
        overall = rates;
    }

    private long rate(Way way) {
        Rates rates = way.peer == null ? overall : ofPeer.apply(way.peer);
        return way.up ? rates.upload() : rates.download();
    }

    /** How much of {@code length} to move in one go. */
    private int slice(Way way, int length) {
        return rate(way) == 0 && rate(new Way(null, way.up)) == 0 ? length : Math.min(length, SLICE_BYTES);
    }

    private void pay(Way way, int bytes) {
        long now = nanos.getAsLong();
        long wait = Stream.of(way, new Way(null, way.up))
                .distinct()
                .filter(line -> rate(line) != 0)
                .mapToLong(line ->
                        lines.computeIfAbsent(line, key -> new Line(now)).book(bytes, rate(line), now))
                .max()
                .orElse(0);
        if (wait > 0) {
            pause.accept(wait);
        }
    }

    InputStream from(@Nullable OwnerId peer, InputStream in) {
        Way way = new Way(peer, false);
        return new FilterInputStream(in) {
            @Override
            public int read(byte[] into, int offset, int length) throws IOException {
                int read = in.read(into, offset, slice(way, length));
                pay(way, Math.max(0, read));
                return read;
            }
        };
    }

    OutputStream to(@Nullable OwnerId peer, OutputStream out) {
        Way way = new Way(peer, true);
        return new FilterOutputStream(out) {
            @Override
            public void write(byte[] bytes, int offset, int length) throws IOException {
                for (int done = 0, slice; done < length; done += slice) {
                    slice = slice(way, length - done);
                    pay(way, slice);
                    out.write(bytes, offset + done, slice);
                }
            }
        };
    }
}
