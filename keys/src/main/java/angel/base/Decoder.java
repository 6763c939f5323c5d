package angel.base;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;

/** Reads what {@link Encoder} wrote. The input is untrusted: every fault in it is a {@link Malformed}. */
public class Decoder {
    private final byte[] input;
    private int position;

    public Decoder(byte[] input) {
        this.input = input;
    }

    /** Reads a format's version byte, and refuses any but the one that this build knows. */
    public final void version(int known, String what) {
        int found = u8();
        if (found < known) {
            throw new Malformed(
                    "%s is damaged: it has format version %d, which no release has written.".formatted(what, found));
        } else if (found > known) {
            throw new Malformed("%s has format version %d, but this Angel reads version %d: update Angel."
                    .formatted(what, found, known));
        }
    }

    public final int u8() {
        require(1);
        return input[position++] & 0xff;
    }

    public final boolean bool() {
        int value = u8();
        if (value > 1) {
            throw new Malformed("A flag is neither 0 nor 1.");
        }
        return value == 1;
    }

    public final long varint() {
        long value = 0;
        for (int shift = 0; shift < 63; shift += 7) {
            int next = u8();
            value |= (long) (next & 0x7f) << shift;
            if (next < 0x80) {
                return value;
            }
        }
        throw new Malformed("A number is too large.");
    }

    /** A varint that may be at most {@code limit}. */
    public final int count(int limit) {
        long value = varint();
        if (value > limit) {
            throw new Malformed("A count of %d is over the limit of %d.".formatted(value, limit));
        }
        return (int) value;
    }

    public final long i64() {
        return ByteBuffer.wrap(raw(Long.BYTES)).getLong();
    }

    public final Instant time() {
        return Instant.ofEpochMilli(varint());
    }

    public final byte[] raw(int length) {
        require(length);
        position += length;
        return Arrays.copyOfRange(input, position - length, position);
    }

    public final byte[] bytes() {
        return raw(count(input.length));
    }

    public final String text() {
        return new String(bytes(), UTF_8);
    }

    /** A count, then that many elements. */
    public final <T> List<T> list(int limit, Supplier<T> element) {
        List<T> elements = new ArrayList<>();
        for (int left = count(limit); left > 0; left--) {
            elements.add(element.get());
        }
        return List.copyOf(elements);
    }

    public final int position() {
        return position;
    }

    public final int remaining() {
        return input.length - position;
    }

    /** Refuses bytes left over. */
    public final void end() {
        if (remaining() != 0) {
            throw new Malformed("A record has bytes after its end.");
        }
    }

    private void require(int length) {
        if (length < 0 || length > remaining()) {
            throw new Malformed("A record is cut short.");
        }
    }
}
