package angel.peer;

import angel.base.Decoder;
import angel.base.Encoder;
import angel.base.Texts;
import angel.graph.clone.Clone;
import angel.graph.clone.Head;
import angel.keys.ObjectId;
import angel.keys.OwnerId;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/**
 * What a node says that it holds of one owner's.
 *
 * @param heads the newest first, or, in the owner's own clone, the owner's
 * @param orders the same at two holders who have the same orders
 * @param hold the one that is in force there
 * @param hearsOwner whether it is in touch with the owner, and so needs no other holder's help with new revisions
 * @param refusal why it did not take the owner's newest revision when it last went to fetch it; empty if it did
 * @param sightings its clone list: what it knows of the other holders
 */
public record Holding(
        List<Head> heads,
        long bytes,
        long orders,
        Duration hold,
        boolean hearsOwner,
        String refusal,
        List<Sighting> sightings) {
    public static final Holding NOTHING = empty(false, "");

    private static final int MAX_REFUSAL_LENGTH = 300;

    public Holding {
        refusal = Texts.printable(refusal, MAX_REFUSAL_LENGTH);
    }

    public static Holding empty(boolean hearsOwner, String refusal) {
        return new Holding(List.of(), 0, 0, Duration.ZERO, hearsOwner, refusal, List.of());
    }

    public static Holding of(Clone clone, boolean hearsOwner, String refusal, List<Sighting> sightings) {
        return new Holding(
                clone.heads(),
                clone.usedBytes(),
                clone.obliterator().digest(),
                clone.hold().length(),
                hearsOwner,
                refusal,
                sightings);
    }

    public Optional<Head> first() {
        return heads.stream().findFirst();
    }

    /** The newest revision of which it holds every object. */
    public Optional<Head> whole() {
        return heads.stream().filter(Head::isWhole).findFirst();
    }

    public Optional<Head> head(ObjectId root) {
        return heads.stream().filter(head -> head.root().equals(root)).findFirst();
    }

    public boolean hasWhole(ObjectId root) {
        return head(root).filter(Head::isWhole).isPresent();
    }

    /** Without what changes while the objects stay the same, and without the keys, which must not be saved with it. */
    public Holding bare() {
        return new Holding(
                heads.stream().map(Head::withoutKey).toList(), bytes, orders, hold, false, refusal, List.of());
    }

    public byte[] toBytes() {
        Encoder out = new Encoder().varint(heads.size());
        heads.forEach(head -> out.bytes(head.toBytes()));
        out.varint(bytes)
                .i64(orders)
                .varint(hold.toSeconds())
                .bool(hearsOwner)
                .text(refusal)
                .varint(sightings.size());
        sightings.forEach(sighting -> sighting.write(out));
        return out.toBytes();
    }

    /** Heads that another owner signed are left out. */
    public static Holding parse(byte[] bytes, OwnerId owner) {
        Decoder in = new Decoder(bytes);
        List<Head> heads = in.list(Head.MAX_PER_CLONE, () -> Head.parse(in.bytes())).stream()
                .filter(head -> head.envelope().generation().owner().equals(owner))
                .toList();
        return new Holding(
                heads,
                in.varint(),
                in.i64(),
                Duration.ofSeconds(in.count(Integer.MAX_VALUE)),
                in.bool(),
                in.text(),
                in.list(Friends.MAX_FRIENDS, () -> Sighting.read(in)));
    }
}
