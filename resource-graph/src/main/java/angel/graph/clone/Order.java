package angel.graph.clone;

import angel.base.Decoder;
import angel.base.Encoder;
import angel.keys.Era;
import angel.keys.ErasureId;
import angel.keys.Generation;
import angel.keys.Purpose;
import angel.keys.Sha256;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HexFormat;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/**
 * The owner's signed word that something is erased. What that is stands in its {@link Targets}, so an order alone can be
 * shown to anyone. Every instance has been verified.
 */
public final class Order {
    public static final int MAX_BYTES = 512;
    /** For each owner, until they expire. */
    public static final int MAX_PER_CLONE = 10_000;

    private static final int VERSION = 1;

    /** Of two orders with one id, the later replaces the earlier. */
    private static final Comparator<Order> AGE = Comparator.<Order>comparingLong(order -> order.generation.number())
            .thenComparingLong(order -> order.effect.revision)
            .thenComparing(order -> order.effect.expires);

    /**
     * What stays the same when an order is signed again.
     *
     * @param born when the oldest of what is erased was written; a host that left before then never had any of it
     * @param size of the targets, in bytes
     * @param digest of the targets, in hex
     */
    public record Subject(ErasureId id, Instant issued, Instant born, int size, String digest) {
        public static Subject of(ErasureId id, Instant issued, Instant born, Targets targets) {
            return new Subject(id, issued, born, targets.bytes().length, targets.digest());
        }
    }

    /**
     * What hosts are to destroy besides the targets.
     *
     * @param revision with {@code branch}, the first that no longer leads to them: all that do not descend from it go
     * @param era the last whose shares go
     * @param expires when the order, and with it the tombstones, may be dropped
     */
    public record Effect(long branch, long revision, long era, Instant expires) {
        /** Of a draft, which is at home only, so that a crash does not lose the targets before the epoch has ended. */
        public static final Effect NOT_YET = new Effect(0, 0, 0, Instant.EPOCH);
    }

    private final byte[] bytes;
    private final Generation generation;
    private final Subject subject;
    private final Effect effect;

    private Order(byte[] bytes) {
        this.bytes = bytes;
        Decoder in = new Decoder(bytes);
        in.version(VERSION, "An order");
        generation = Generation.read(in);
        subject = new Subject(
                ErasureId.read(in),
                in.time(),
                in.time(),
                in.count(Targets.MAX_BYTES),
                HexFormat.of().formatHex(in.raw(Sha256.BYTES)));
        effect = new Effect(in.i64(), in.varint(), in.varint(), in.time());
        generation.verify(Purpose.ORDER, Arrays.copyOf(bytes, in.position()), in.raw(Generation.SIGNATURE_BYTES));
        in.end();
    }

    /** Throws {@link Malformed} unless the generation that it names has signed it. */
    public static Order parse(byte[] bytes) {
        return new Order(Arrays.copyOf(bytes, bytes.length));
    }

    public static Order sign(
            Generation generation, Subject subject, Effect effect, BiFunction<Purpose, byte[], byte[]> signer) {
        Encoder out = new Encoder().u8(VERSION);
        generation.write(out);
        out.raw(subject.id)
                .time(subject.issued)
                .time(subject.born)
                .varint(subject.size)
                .raw(HexFormat.of().parseHex(subject.digest));
        out.i64(effect.branch).varint(effect.revision).varint(effect.era).time(effect.expires);
        return new Order(out.raw(signer.apply(Purpose.ORDER, out.toBytes())).toBytes());
    }

    public Generation generation() {
        return generation;
    }

    public ErasureId id() {
        return subject.id;
    }

    public Subject subject() {
        return subject;
    }

    public Effect effect() {
        return effect;
    }

    public boolean isDraft() {
        return effect.revision == 0;
    }

    public boolean hasExpired(Instant now) {
        return !isDraft() && now.isAfter(effect.expires);
    }

    /** Whether a node that has {@code known} under this id, or nothing, should take this. */
    public boolean isNewerThan(@Nullable Order known) {
        return known == null || AGE.compare(this, known) > 0;
    }

    /** Whether that era's key opens an envelope from before the erasure, or may. */
    public boolean destroysSharesOf(Era era) {
        return era.needsShares() && era.number() <= effect.era;
    }

    /** Tells this order from any other, by part of its signature. */
    long fingerprint() {
        return ByteBuffer.wrap(bytes).getLong(bytes.length - Generation.SIGNATURE_BYTES);
    }

    /** Whether a revision was made after the erasure, so that its key leads to nothing erased. */
    public boolean isReflectedIn(Lineage lineage) {
        return lineage.follows(new Lineage.Tip(effect.branch, effect.revision, 0, 0));
    }

    public byte[] toBytes() {
        return Arrays.copyOf(bytes, bytes.length);
    }
}
