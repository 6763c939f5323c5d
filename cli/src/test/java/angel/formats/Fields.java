package angel.formats;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;

/** Reads the types under "Encoding" in docs/keys.md. */
final class Fields {
    private final ByteBuffer bytes;

    Fields(byte[] bytes) {
        this.bytes = ByteBuffer.wrap(bytes);
    }

    static void require(boolean holds, String what) {
        if (!holds) {
            throw new IllegalStateException("Not as documented: " + what);
        }
    }

    int u8() {
        return bytes.get() & 0xff;
    }

    void version() {
        require(u8() == 1, "version 1");
    }

    boolean bool() {
        int value = u8();
        require(value <= 1, "a bool is 0 or 1");
        return value == 1;
    }

    long i64() {
        return bytes.getLong();
    }

    long varint() {
        long value = 0;
        for (int shift = 0; ; shift += 7) {
            int next = u8();
            value |= (long) (next & 0x7f) << shift;
            if (next < 0x80) {
                return value;
            }
        }
    }

    byte[] fixed(int length) {
        var value = new byte[length];
        bytes.get(value);
        return value;
    }

    String hex(int length) {
        return HexFormat.of().formatHex(fixed(length));
    }

    byte[] bytes() {
        return fixed(Math.toIntExact(varint()));
    }

    String text() {
        return new String(bytes(), UTF_8);
    }

    <T> List<T> list(Supplier<T> element) {
        var elements = new ArrayList<T>();
        for (long left = varint(); left > 0; left--) {
            elements.add(element.get());
        }
        return elements;
    }

    <T> Optional<T> optional(Supplier<T> value) {
        return bool() ? Optional.of(value.get()) : Optional.empty();
    }

    void map() {
        list(() -> text() + text());
    }

    /** Everything but the last {@code but} bytes. */
    byte[] rest(int but) {
        return fixed(bytes.remaining() - but);
    }

    void end() {
        require(!bytes.hasRemaining(), "nothing follows a record's end");
    }
}
