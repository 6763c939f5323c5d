package angel.base;

import java.util.Arrays;
import java.util.HexFormat;
import org.jspecify.annotations.Nullable;

/** An immutable value of a fixed number of bytes, such as a hash or a public key. Never a secret: it prints. */
public abstract class FixedBytes {
    private final byte[] bytes;

    protected FixedBytes(byte[] bytes, int length) {
        if (bytes.length != length) {
            throw new Malformed("Expected %d bytes but found %d.".formatted(length, bytes.length));
        }
        // Not clone(): the optimizing compiler of OpenJDK 17.0.15 can get that wrong for an array just cut from
        // another.
        this.bytes = Arrays.copyOf(bytes, bytes.length);
    }

    protected static byte[] parseHex(String hex) {
        try {
            return HexFormat.of().parseHex(hex);
        } catch (IllegalArgumentException e) {
            throw new Malformed("An id must be written in hex digits.", e);
        }
    }

    public final byte[] bytes() {
        return Arrays.copyOf(bytes, bytes.length);
    }

    public final String hex() {
        return HexFormat.of().formatHex(bytes);
    }

    @Override
    @SuppressWarnings("EqualsGetClass") // Ids of different types are different, whatever their bytes.
    public final boolean equals(@Nullable Object other) {
        return other != null && other.getClass() == getClass() && Arrays.equals(bytes, ((FixedBytes) other).bytes);
    }

    @Override
    public final int hashCode() {
        return Arrays.hashCode(bytes);
    }

    @Override
    public final String toString() {
        return hex();
    }
}
