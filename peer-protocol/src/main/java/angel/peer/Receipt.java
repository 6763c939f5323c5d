package angel.peer;

import angel.base.Decoder;
import angel.base.Encoder;
import angel.base.Malformed;
import angel.graph.clone.Order;
import angel.keys.DeviceKey;
import angel.keys.ErasureId;
import angel.keys.OwnerId;
import java.time.Instant;
import java.util.Arrays;
import java.util.HexFormat;

/**
 * A host's signed word that it has carried an order out: the targets are zeroed, and its envelopes and shares from before
 * them destroyed. Anyone can verify it. It is a promise, not a proof.
 */
public record Receipt(Letter letter) {
    public Receipt {
        if (letter.kind() != Letter.Kind.RECEIPT) {
            throw new Malformed("A letter of another kind stands where a receipt should.");
        }
    }

    static Receipt sign(DeviceKey device, Order order, Instant done) {
        return new Receipt(
                Letter.sign(device, order.generation().owner(), Letter.Kind.RECEIPT, done.toEpochMilli(), body(order)));
    }

    /** All of an order but its expiry, so that renewing it voids no receipt. */
    private static byte[] body(Order order) {
        Order.Effect effect = order.effect();
        return new Encoder()
                .raw(order.id())
                .raw(HexFormat.of().parseHex(order.subject().digest()))
                .varint(order.generation().number())
                .i64(effect.branch())
                .varint(effect.revision())
                .varint(effect.era())
                .toBytes();
    }

    public OwnerId host() {
        return letter.sender().owner();
    }

    public ErasureId erasure() {
        return ErasureId.read(new Decoder(letter.body()));
    }

    /** By the host's clock. */
    public Instant time() {
        return Instant.ofEpochMilli(letter.postmark().stamp());
    }

    public boolean isFor(Order order) {
        return letter.postmark().box().to().equals(order.generation().owner())
                && Arrays.equals(letter.body(), body(order));
    }
}
