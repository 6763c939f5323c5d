package angel.admin;

import angel.base.Failure;
import angel.base.Malformed;
import angel.base.Texts;
import angel.graph.clone.Order;
import angel.maintainer.Erasure;
import angel.peer.Card;
import angel.peer.Letter;
import angel.peer.Receipt;
import com.fasterxml.jackson.core.JacksonException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Erasures' orders and receipts, as they are exported. Whoever has the file can verify it without any key or node. */
public record ReceiptFile(int version, List<Erasure> erasures) {
    public static final int MAX_BYTES = 32 << 20;

    private static final int VERSION = 1;

    /** What the signatures show of one erasure. Hosts' names, and who else held the file, are the exporter's word. */
    public record Verified(String id, String owner, String time, List<Signed> receipts, List<String> waitingFor) {}

    /** A valid receipt, with the time by its host's clock. */
    public record Signed(String name, String host, String time) {}

    public static ReceiptFile of(List<Erasure> erasures) {
        return new ReceiptFile(VERSION, erasures);
    }

    /** Throws unless every order and receipt in the text bears its signature, and each receipt is for its order. */
    public static List<Verified> verify(String text) {
        ReceiptFile file;
        try {
            file = Json.MAPPER
                    .readerFor(ReceiptFile.class)
                    .with(DeserializationFeature.FAIL_ON_MISSING_CREATOR_PROPERTIES)
                    .readValue(text);
        } catch (JacksonException e) {
            throw unreadable(e);
        }
        if (file != null && file.version > VERSION) {
            throw new Failure("These receipts were exported by a newer Angel: update Angel.");
        }
        if (present(present(file).erasures).isEmpty()) {
            throw new Failure("That file has no erasure in it: export one that 'angel erasure list' shows.");
        }
        return present(file).erasures.stream()
                .map(erasure -> verify(present(erasure)))
                .toList();
    }

    private static Verified verify(Erasure erasure) {
        Order order = signed("An order", erasure.order(), Order::parse);
        List<Signed> receipts = new ArrayList<>();
        List<String> waiting = new ArrayList<>();
        for (Erasure.Holder holder : present(erasure.holders())) {
            String name = Texts.printable(present(present(holder).name()), Card.MAX_NAME_LENGTH);
            if (holder.receipt() == null) {
                waiting.add(name);
                continue;
            }
            String what = "The receipt of %s for erasure %s".formatted(name, order.id());
            Receipt receipt = signed(what, holder.receipt(), bytes -> new Receipt(Letter.parse(bytes)));
            if (!receipt.isFor(order) || !receipt.host().hex().equals(holder.owner())) {
                throw new Failure(what + " is for another erasure, or from another host: export the receipts again.");
            }
            receipts.add(new Signed(name, receipt.host().hex(), Json.time(receipt.time())));
        }
        return new Verified(
                order.id().hex(),
                order.generation().owner().hex(),
                Json.time(order.subject().issued()),
                receipts,
                waiting);
    }

    private static <T> T signed(String what, String base64, Function<byte[], T> parser) {
        try {
            return parser.apply(Base64.getDecoder().decode(present(base64)));
        } catch (Malformed | IllegalArgumentException e) {
            throw new Failure(
                    what + " has been altered, and does not bear its signature: export the receipts again.", e);
        }
    }

    private static <T> T present(@Nullable T value) {
        if (value == null) {
            throw unreadable(new IllegalArgumentException("A field is null."));
        }
        return value;
    }

    private static Failure unreadable(Exception cause) {
        return new Failure("That is not a file of receipts: give one that 'angel erasure export' wrote.", cause);
    }
}
