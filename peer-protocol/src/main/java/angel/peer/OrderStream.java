package angel.peer;

import angel.base.Decoder;
import angel.base.Malformed;
import angel.base.Sizes;
import angel.graph.clone.Order;
import angel.graph.clone.Refusal;
import angel.graph.clone.Replica;
import angel.graph.clone.Targets;
import angel.keys.ErasureId;
import angel.keys.OwnerId;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.Semaphore;
import org.jspecify.annotations.Nullable;

/** The bodies in which an order's targets travel. The order comes first, so nothing is read that the owner has not signed for. */
final class OrderStream {
    private static final int SMALL_BYTES = 256 << 10;
    /** For all the large ones that are being read at once. */
    private static final Semaphore LARGE_BYTES = new Semaphore((int) Math.min(Targets.BUDGET_BYTES, Targets.MAX_BYTES));

    private OrderStream() {}

    static void write(Order order, Targets targets, OutputStream out) throws IOException {
        byte[] signed = order.toBytes();
        out.write(ByteBuffer.allocate(Integer.BYTES).putInt(signed.length).array());
        out.write(signed);
        out.write(targets.bytes());
    }

    /** Reads what {@link #write} wrote, and presents it. */
    static void take(InputStream in, OwnerId owner, Replica replica) throws IOException {
        int length = ByteBuffer.wrap(new Decoder(in.readNBytes(Integer.BYTES)).raw(Integer.BYTES))
                .getInt();
        if (length < 0 || length > Order.MAX_BYTES) {
            throw new Malformed("An order is over the size limit.");
        }
        Order order = Order.parse(in.readNBytes(length));
        if (!order.generation().owner().equals(owner)) {
            throw new Malformed("An order belongs to another owner.");
        }
        int size = order.subject().size();
        int charged = size > SMALL_BYTES ? size : 0;
        if (!LARGE_BYTES.tryAcquire(charged)) {
            throw new Refusal(
                    Refusal.Reason.FULL,
                    "That node has no memory free for an order of %s.".formatted(Sizes.format(size)));
        }
        try {
            replica.present(order, Targets.of(order, in.readNBytes(size)));
        } finally {
            LARGE_BYTES.release(charged);
        }
    }

    static String query(Order order) {
        return "id=" + order.id().hex();
    }

    /** Writes the targets that a {@link #query} asks for, or nothing if they are not held. */
    static void serve(Replica replica, @Nullable String query, OutputStream out) throws IOException {
        ErasureId id = ErasureId.parse(Objects.requireNonNullElse(query, "").replaceFirst("^id=", ""));
        out.write(replica.orders().stream()
                .filter(order -> order.id().equals(id))
                .findFirst()
                .flatMap(replica::targets)
                .map(Targets::bytes)
                .orElse(new byte[0]));
        out.close();
    }

    static Optional<Targets> readTargets(Order order, InputStream in) throws IOException {
        byte[] bytes = in.readNBytes(order.subject().size());
        return bytes.length == 0 ? Optional.empty() : Optional.of(Targets.of(order, bytes));
    }
}
