package angel.peer;

import angel.base.Decoder;
import angel.base.Encoder;
import angel.keys.ErasureId;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Asks a host how far it has got with some erasures. It goes by letter, so it reaches hosts behind a mutual friend too. */
public record Inquiry(List<ErasureId> erasures) {
    /** Their receipts must fit one letter. The others are asked about when these are in. */
    public static final int MAX_ERASURES = 200;

    /**
     * What a host can say so far.
     *
     * @param inquiry the stamp of the letter that asked, so that each new one gets a new answer
     * @param due when the receipts will follow for which only a hold is in the way
     */
    public record Answer(long inquiry, List<Receipt> receipts, Map<ErasureId, Instant> due) {
        public byte[] toBytes() {
            Encoder out = new Encoder().varint(inquiry).varint(receipts.size());
            receipts.forEach(receipt -> out.bytes(receipt.letter().toBytes()));
            out.varint(due.size());
            due.forEach((id, time) -> out.raw(id).time(time));
            return out.toBytes();
        }

        public static Answer in(Letter letter) {
            Decoder in = new Decoder(letter.body());
            long inquiry = in.varint();
            List<Receipt> receipts = in.list(MAX_ERASURES, () -> new Receipt(Letter.parse(in.bytes())));
            Map<ErasureId, Instant> due = new LinkedHashMap<>();
            for (int left = in.count(MAX_ERASURES); left > 0; left--) {
                due.put(ErasureId.read(in), in.time());
            }
            return new Answer(inquiry, receipts, due);
        }
    }

    public byte[] toBytes() {
        Encoder out = new Encoder().varint(erasures.size());
        erasures.forEach(out::raw);
        return out.toBytes();
    }

    public static Inquiry in(Letter letter) {
        Decoder in = new Decoder(letter.body());
        return new Inquiry(in.list(MAX_ERASURES, () -> ErasureId.read(in)));
    }
}
