package angel.keys.secret;

import angel.base.Malformed;
import java.util.Arrays;
import java.util.Objects;

/** The sealed form of a message: padded, cut into segments, and each segment sealed. */
final class Segments {
    // The JIT gives the JDK's cipher the CPU's AES instructions only after many calls, so calls must be small.
    private static final int PLAIN_BYTES = 16 << 10;
    private static final int SEALED_BYTES = PLAIN_BYTES + SegmentCipher.TAG_BYTES;
    private static final int LEAST_PADDED_BYTES = 64;
    private static final byte END_MARK = (byte) 0x80;

    private final SegmentCipher cipher;

    Segments(SegmentCipher cipher) {
        this.cipher = cipher;
    }

    /** Padmé: room for the end mark, rounded up so that the length leaks only O(log log n) bits. */
    static long paddedLength(int length) {
        long marked = Math.max(LEAST_PADDED_BYTES, length + 1L);
        int exponent = 63 - Long.numberOfLeadingZeros(marked);
        int exponentBits = 32 - Integer.numberOfLeadingZeros(exponent);
        long mask = (1L << (exponent - exponentBits)) - 1;
        return (marked + mask) & ~mask;
    }

    byte[] seal(byte[] prefix, byte[] plain, int offset, int length) {
        Objects.checkFromIndexSize(offset, length, plain.length);
        int padded = Math.toIntExact(paddedLength(length));
        int count = (padded - 1) / PLAIN_BYTES + 1;
        byte[] sealed = Arrays.copyOf(prefix, Math.toIntExact(prefix.length + sealedLength(padded)));
        for (int index = 0; index < count; index++) {
            int start = index * PLAIN_BYTES;
            int size = Math.min(PLAIN_BYTES, padded - start);
            int to = prefix.length + index * SEALED_BYTES;
            boolean last = index == count - 1;
            if (start + size <= length) {
                cipher.encrypt(index, last, plain, offset + start, size, sealed, to);
            } else {
                byte[] tail = new byte[size];
                if (start <= length) {
                    System.arraycopy(plain, offset + start, tail, 0, length - start);
                    tail[length - start] = END_MARK;
                }
                cipher.encrypt(index, last, tail, 0, size, sealed, to);
            }
        }
        return sealed;
    }

    /** Works from the end, to learn the message's length first and then decrypt straight into the result. */
    byte[] open(byte[] sealed, int offset, int length) {
        Objects.checkFromIndexSize(offset, length, sealed.length);
        int count = (length - 1) / SEALED_BYTES + 1;
        if (length - (count - 1) * SEALED_BYTES <= SegmentCipher.TAG_BYTES) {
            throw new Malformed("Sealed data is cut short.");
        }
        for (int index = count - 1; index >= 0; index--) {
            int size = Math.min(SEALED_BYTES, length - index * SEALED_BYTES);
            byte[] tail = new byte[size - SegmentCipher.TAG_BYTES];
            cipher.decrypt(index, index == count - 1, sealed, offset + index * SEALED_BYTES, size, tail, 0);
            int mark = lastNonZero(tail);
            if (mark >= 0) {
                int plainLength = index * PLAIN_BYTES + mark;
                if (tail[mark] != END_MARK || sealedLength(paddedLength(plainLength)) != length) {
                    break;
                }
                byte[] plain = new byte[plainLength];
                System.arraycopy(tail, 0, plain, index * PLAIN_BYTES, mark);
                for (int full = 0; full < index; full++) {
                    cipher.decrypt(
                            full, false, sealed, offset + full * SEALED_BYTES, SEALED_BYTES, plain, full * PLAIN_BYTES);
                }
                return plain;
            }
        }
        throw new Malformed("Sealed data is wrongly padded.");
    }

    private static long sealedLength(long padded) {
        return padded + ((padded - 1) / PLAIN_BYTES + 1) * SegmentCipher.TAG_BYTES;
    }

    private static int lastNonZero(byte[] bytes) {
        int at = bytes.length - 1;
        while (at >= 0 && bytes[at] == 0) {
            at--;
        }
        return at;
    }
}
