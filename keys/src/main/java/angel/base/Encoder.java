package angel.base;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.Arrays;

/** Writes the binary encoding that all stored formats share. {@link Decoder} reads it. */
public class Encoder {
    private byte[] buffer = new byte[256];
    private int size;

    public final Encoder u8(int value) {
        reserve(1);
        buffer[size++] = (byte) value;
        return this;
    }

    public final Encoder bool(boolean value) {
        return u8(value ? 1 : 0);
    }

    /** A number that is not negative, seven bits to a byte, lowest first. */
    public final Encoder varint(long value) {
        if (value < 0) {
            throw new IllegalArgumentException("A varint cannot be negative.");
        }
        long rest = value;
        for (; rest >= 0x80; rest >>>= 7) {
            u8((int) rest | 0x80);
        }
        return u8((int) rest);
    }

    /** Eight bytes, highest first. */
    public final Encoder i64(long value) {
        return raw(ByteBuffer.allocate(Long.BYTES).putLong(value).array());
    }

    /** Milliseconds since 1970, as a varint. Earlier times count as 1970. */
    public final Encoder time(Instant instant) {
        return varint(Math.max(0, instant.toEpochMilli()));
    }

    /** Bytes whose number the reader knows. */
    public final Encoder raw(byte[] bytes) {
        reserve(bytes.length);
        System.arraycopy(bytes, 0, buffer, size, bytes.length);
        size += bytes.length;
        return this;
    }

    public final Encoder raw(FixedBytes value) {
        return raw(value.bytes());
    }

    /** Bytes, preceded by their number. */
    public final Encoder bytes(byte[] bytes) {
        return varint(bytes.length).raw(bytes);
    }

    public final Encoder text(String text) {
        return bytes(text.getBytes(UTF_8));
    }

    public final byte[] toBytes() {
        return Arrays.copyOf(buffer, size);
    }

    private void reserve(int more) {
        if (size + more > buffer.length) {
            buffer = Arrays.copyOf(buffer, Math.max(buffer.length * 2, size + more));
        }
    }
}
