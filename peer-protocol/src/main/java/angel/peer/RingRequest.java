package angel.peer;

import angel.base.Decoder;
import angel.base.Encoder;
import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.util.List;

/** Cells to put into a host's {@link Ring}, and cells to get from it. With neither, it asks how the ring stands. */
public record RingRequest(List<Cell> writes, List<Cell.Id> reads) {
    public static final RingRequest NOTHING = new RingRequest(List.of(), List.of());

    private static final int MAX_BYTES = (Cell.MAX_AT_ONCE + 1) * (Cell.BYTES + 32);

    /**
     * The answer.
     *
     * @param capacity in cells; 0 if the host offers no ring
     * @param timeConstant how long a cell would last if writes went on as they have lately
     * @param credits what the caller has left
     */
    public record Reply(long capacity, Duration timeConstant, long credits, List<Cell> found) {
        byte[] toBytes() {
            return Cell.writeAll(
                            found,
                            new Encoder()
                                    .varint(capacity)
                                    .varint(timeConstant.toMillis())
                                    .varint(credits))
                    .toBytes();
        }

        static Reply read(InputStream body) throws IOException {
            Decoder in = new Decoder(body.readNBytes(MAX_BYTES));
            return new Reply(
                    in.count(Integer.MAX_VALUE),
                    Duration.ofMillis(Math.min(in.varint(), Ring.LONGEST.toMillis())),
                    in.varint(),
                    Cell.readAll(in));
        }
    }

    byte[] toBytes() {
        Encoder out = Cell.writeAll(writes, new Encoder()).varint(reads.size());
        reads.forEach(id -> id.write(out));
        return out.toBytes();
    }

    static RingRequest read(InputStream body) throws IOException {
        Decoder in = new Decoder(body.readNBytes(MAX_BYTES));
        RingRequest request = new RingRequest(Cell.readAll(in), in.list(Cell.MAX_AT_ONCE, () -> Cell.Id.read(in)));
        in.end();
        return request;
    }
}
