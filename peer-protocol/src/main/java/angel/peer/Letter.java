package angel.peer;

import angel.base.Decoder;
import angel.base.Encoder;
import angel.keys.DeviceKey;
import angel.keys.Generation;
import angel.keys.OwnerId;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A message that a node signs with its device key, so that others can carry it but not change it. Of each kind from one
 * sender to one receiver, only the newest counts.
 */
public final class Letter {
    private static final int VERSION = 1;
    private static final int MAX_BODY_BYTES = 96 << 10;

    /** What the body is. */
    public enum Kind {
        /** A {@link Notice}. It is addressed to its own sender, and meant for everyone whom it lists. */
        NOTICE,
        /** A {@link Report}. */
        REPORT,
        CHALLENGE,
        PROOF,
        /** An {@link Inquiry}. */
        INQUIRY,
        /** An {@link Inquiry.Answer}. */
        ANSWER,
        /** A {@link Receipt}. It travels inside an answer, and is kept as it is. */
        RECEIPT,
        /** The id of a root of which every host has its part. */
        PLACED
    }

    private static final List<Kind> CODES = List.of(
            Kind.NOTICE, Kind.REPORT, Kind.CHALLENGE, Kind.PROOF, Kind.INQUIRY, Kind.ANSWER, Kind.RECEIPT, Kind.PLACED);

    /** The place in which a letter replaces its predecessor. */
    public record Box(OwnerId from, OwnerId to, Kind kind) {}

    /** Which letter is in a box. */
    public record Postmark(Box box, long generation, long stamp) {
        public boolean isAfter(long otherGeneration, long otherStamp) {
            return generation != otherGeneration ? generation > otherGeneration : stamp > otherStamp;
        }

        boolean isAfter(@Nullable Postmark other) {
            return other == null || isAfter(other.generation, other.stamp);
        }

        byte[] toBytes() {
            return new Encoder()
                    .raw(box.from)
                    .raw(box.to)
                    .u8(CODES.indexOf(box.kind))
                    .varint(generation)
                    .varint(stamp)
                    .toBytes();
        }

        static Postmark parse(byte[] bytes) {
            Decoder in = new Decoder(bytes);
            return new Postmark(new Box(OwnerId.read(in), OwnerId.read(in), readKind(in)), in.varint(), in.varint());
        }
    }

    private final Generation sender;
    private final Postmark postmark;
    private final byte[] body;
    private final byte[] bytes;

    private Letter(byte[] bytes) {
        Decoder in = new Decoder(bytes);
        in.version(VERSION, "A letter");
        this.sender = Generation.read(in);
        this.postmark =
                new Postmark(new Box(sender.owner(), OwnerId.read(in), readKind(in)), sender.number(), in.varint());
        this.body = in.raw(in.count(MAX_BODY_BYTES));
        this.bytes = bytes;
        sender.verifyLetter(Arrays.copyOf(bytes, in.position()), in.raw(Generation.SIGNATURE_BYTES));
        in.end();
    }

    static Letter sign(DeviceKey device, OwnerId to, Kind kind, long stamp, byte[] body) {
        Encoder out = new Encoder().u8(VERSION);
        device.generation().write(out);
        out.raw(to).u8(CODES.indexOf(kind)).varint(stamp).bytes(body);
        return new Letter(out.raw(device.signLetter(out.toBytes())).toBytes());
    }

    /** Throws {@link Malformed} unless the sender that it names has signed it. */
    public static Letter parse(byte[] bytes) {
        return new Letter(Arrays.copyOf(bytes, bytes.length));
    }

    private static Kind readKind(Decoder in) {
        return CODES.get(in.count(CODES.size() - 1));
    }

    public Generation sender() {
        return sender;
    }

    public Postmark postmark() {
        return postmark;
    }

    public Kind kind() {
        return postmark.box.kind;
    }

    public byte[] body() {
        return Arrays.copyOf(body, body.length);
    }

    public byte[] toBytes() {
        return Arrays.copyOf(bytes, bytes.length);
    }

    int size() {
        return bytes.length;
    }
}
