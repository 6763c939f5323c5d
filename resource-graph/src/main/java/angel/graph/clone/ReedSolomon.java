package angel.graph.clone;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * A systematic Reed-Solomon code over GF(256), from a Cauchy matrix. Data is cut into {@code needed} stripes, and each of 256
 * <i>seats</i> has its own combination of them, of which any {@code needed} give the data back. A seat's part does not depend
 * on how many others there are, so hosts can come and go without the rest changing.
 */
public final class ReedSolomon {
    public static final int SEATS = 256;

    private static final int POLYNOMIAL = 0x11d;
    private static final byte[][] PRODUCTS = new byte[SEATS][SEATS];
    private static final int[] INVERSES = new int[SEATS];

    static {
        for (int a = 1; a < SEATS; a++) {
            for (int b = 1; b < SEATS; b++) {
                int doubled = times(a, b >> 1) << 1;
                int product = (doubled >= SEATS ? doubled ^ POLYNOMIAL : doubled) ^ ((b & 1) * a);
                PRODUCTS[a][b] = (byte) product;
                INVERSES[a] = product == 1 ? b : INVERSES[a];
            }
        }
    }

    private ReedSolomon() {}

    public static int partLength(int length, int needed) {
        return (length + needed - 1) / needed;
    }

    public static byte[] part(byte[] data, int needed, int seat) {
        byte[] part = new byte[partLength(data.length, needed)];
        int[] row = row(needed, seat);
        for (int stripe = 0, from = 0; from < data.length; stripe++, from += part.length) {
            add(row[stripe], data, from, part, 0, Math.min(part.length, data.length - from));
        }
        return part;
    }

    /** Gives the data back from as many parts, by seat, as it was cut into. */
    public static byte[] join(Map<Integer, byte[]> parts, int length) {
        int needed = parts.size();
        int partLength = partLength(length, needed);
        List<Map.Entry<Integer, byte[]>> given = List.copyOf(parts.entrySet());
        int[][] inverse =
                invert(given.stream().map(part -> row(needed, part.getKey())).toArray(int[][]::new));
        byte[] data = new byte[length];
        for (int stripe = 0, from = 0; from < length; stripe++, from += partLength) {
            for (int at = 0; at < needed; at++) {
                add(inverse[stripe][at], given.get(at).getValue(), 0, data, from, Math.min(partLength, length - from));
            }
        }
        return data;
    }

    private static int[] row(int needed, int seat) {
        return IntStream.range(0, needed)
                .map(stripe -> seat >= needed ? INVERSES[seat ^ stripe] : seat == stripe ? 1 : 0)
                .toArray();
    }

    private static void add(int factor, byte[] source, int from, byte[] target, int to, int length) {
        byte[] products = PRODUCTS[factor];
        for (int at = 0; factor != 0 && at < length; at++) {
            target[to + at] ^= products[source[from + at] & 0xff];
        }
    }

    private static int times(int a, int b) {
        return PRODUCTS[a][b] & 0xff;
    }

    /** By Gauss and Jordan. Rows of distinct seats are always independent. */
    private static int[][] invert(int[][] rows) {
        int size = rows.length;
        int[][] both = new int[size][];
        for (int at = 0; at < size; at++) {
            both[at] = Arrays.copyOf(rows[at], 2 * size);
            both[at][size + at] = 1;
        }
        for (int column = 0; column < size; column++) {
            int pivot = column;
            while (both[pivot][column] == 0) {
                pivot++;
            }
            int scale = INVERSES[both[pivot][column]];
            int[] lead =
                    Arrays.stream(both[pivot]).map(value -> times(value, scale)).toArray();
            both[pivot] = both[column];
            for (int[] row : both) {
                int factor = row[column];
                Arrays.setAll(row, at -> row[at] ^ times(factor, lead[at]));
            }
            both[column] = lead;
        }
        return Arrays.stream(both)
                .map(row -> Arrays.copyOfRange(row, size, 2 * size))
                .toArray(int[][]::new);
    }
}
