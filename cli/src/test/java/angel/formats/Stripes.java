package angel.formats;

import java.util.Map;

/** Undoes the coding under "Placement" in docs/storage.md. */
final class Stripes {
    private Stripes() {}

    /** Solves for the K stripes, given the parts of K seats. */
    static byte[] join(Map<Integer, byte[]> parts) {
        int k = parts.size();
        // Each row is a seat's K factors, and then its part.
        var rows = parts.entrySet().stream()
                .map(part -> Ciphers.join(factors(part.getKey(), k), part.getValue()))
                .toArray(byte[][]::new);
        for (int j = 0; j < k; j++) {
            int found = j;
            while (rows[found][j] == 0) {
                found++;
            }
            var pivot = new byte[rows[found].length];
            add(pivot, rows[found], inverse(rows[found][j] & 0xff));
            rows[found] = rows[j];
            rows[j] = pivot;
            for (int other = 0; other < k; other++) {
                if (other != j) {
                    add(rows[other], pivot, rows[other][j] & 0xff);
                }
            }
        }
        int length = rows[0].length - k;
        var block = new byte[k * length];
        for (int j = 0; j < k; j++) {
            System.arraycopy(rows[j], k, block, j * length, length);
        }
        return block;
    }

    private static byte[] factors(int seat, int k) {
        var factors = new byte[k];
        for (int j = 0; j < k; j++) {
            factors[j] = (byte) (seat >= k ? inverse(seat ^ j) : seat == j ? 1 : 0);
        }
        return factors;
    }

    private static void add(byte[] sum, byte[] row, int factor) {
        for (int at = 0; at < sum.length; at++) {
            sum[at] ^= (byte) times(row[at] & 0xff, factor);
        }
    }

    private static int times(int a, int b) {
        int product = 0;
        for (int bit = 7; bit >= 0; bit--) {
            product = (product << 1) ^ ((product >> 7) * 0x11d) ^ (((b >> bit) & 1) * a);
        }
        return product;
    }

    private static int inverse(int value) {
        int inverse = 1;
        while (times(value, inverse) != 1) {
            inverse++;
        }
        return inverse;
    }
}
