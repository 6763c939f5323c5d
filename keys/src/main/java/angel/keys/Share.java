package angel.keys;

import angel.base.Decoder;
import angel.base.Encoder;
import java.util.Arrays;
import java.util.List;

/**
 * One host's part of an era's key. It passes only between the owner and that host, since whoever collected other hosts'
 * could reach the threshold alone. Every instance has been verified.
 */
public final class Share {
    private static final int VERSION = 1;
    private static final int VALUE_BYTES = 32;

    private final byte[] bytes;
    private final Generation generation;
    private final Era era;
    private final OwnerId holder;
    private final int index;
    private final byte[] value;

    private Share(byte[] bytes) {
        this.bytes = bytes;
        Decoder in = new Decoder(bytes);
        in.version(VERSION, "A share");
        generation = Generation.read(in);
        era = Era.read(in);
        holder = OwnerId.read(in);
        index = in.u8();
        value = in.raw(VALUE_BYTES);
        generation.verify(Purpose.SHARE, Arrays.copyOf(bytes, in.position()), in.raw(Generation.SIGNATURE_BYTES));
        in.end();
    }

    public static Share parse(byte[] bytes) {
        return new Share(Arrays.copyOf(bytes, bytes.length));
    }

    public static Share sign(Generation generation, Era era, OwnerId holder, int index, byte[] value, SigningKey key) {
        Encoder out = new Encoder().u8(VERSION);
        generation.write(out);
        era.write(out).raw(holder).u8(index).raw(value);
        return new Share(out.raw(key.sign(Purpose.SHARE, out.toBytes())).toBytes());
    }

    public static void writeAll(List<Share> shares, Encoder out) {
        out.varint(shares.size());
        shares.forEach(share -> out.bytes(share.bytes));
    }

    public static List<Share> readAll(Decoder in) {
        return in.list(in.remaining(), () -> new Share(in.bytes()));
    }

    public Generation generation() {
        return generation;
    }

    public Era era() {
        return era;
    }

    public OwnerId holder() {
        return holder;
    }

    public int index() {
        return index;
    }

    public byte[] value() {
        return Arrays.copyOf(value, value.length);
    }

    public byte[] toBytes() {
        return Arrays.copyOf(bytes, bytes.length);
    }

    @Override
    public String toString() {
        return "share %d of era %d".formatted(index, era.number());
    }
}
