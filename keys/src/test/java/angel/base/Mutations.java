package angel.base;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;

/** Damages valid inputs in the ways that parsers tend to overlook. */
final class Mutations {
    private static final int MAX_BYTES = 60 << 10;

    /** Varints and fixed numbers at their edges, and what text formats give a meaning to. */
    private static final List<byte[]> TOKENS = Stream.concat(
                    Stream.of(
                                    "00",
                                    "01",
                                    "7f",
                                    "80",
                                    "ff",
                                    "ffff03",
                                    "ffffffff07",
                                    "8080808008",
                                    "ffffffffffffffff7f",
                                    "7fffffff",
                                    "80000000",
                                    "ffffffffffffffff",
                                    "eda080",
                                    "c080")
                            .map(HexFormat.of()::parseHex),
                    Stream.of(
                                    "-1",
                                    "0",
                                    "2147483648",
                                    "9223372036854775807",
                                    "99999999999999999999",
                                    "1e999",
                                    " ",
                                    "\n",
                                    "%",
                                    "%00",
                                    "..",
                                    "/",
                                    "\\",
                                    "\"",
                                    "<",
                                    ">",
                                    "<a>",
                                    "&#0;",
                                    "(",
                                    ")",
                                    "[",
                                    "]",
                                    "=",
                                    ",",
                                    ":",
                                    ".",
                                    "#",
                                    "\u0130",
                                    "\u00df",
                                    "\u0663",
                                    "\ud83d\ude00")
                            .map(text -> text.getBytes(UTF_8)))
            .toList();

    private final RandomGenerator random;
    private final List<byte[]> samples;

    Mutations(RandomGenerator random, List<byte[]> samples) {
        this.random = random;
        this.samples = samples;
    }

    /** Mostly leaves the first {@code spared} bytes alone. */
    byte[] next(int spared) {
        byte[] bytes = any(samples);
        int from = random.nextInt(8) == 0 ? 0 : spared;
        do {
            bytes = mutate(bytes, Math.min(from, bytes.length));
        } while (random.nextBoolean());
        return bytes.length > MAX_BYTES ? Arrays.copyOf(bytes, MAX_BYTES) : bytes;
    }

    private byte[] mutate(byte[] bytes, int from) {
        int at = random.nextInt(from, bytes.length + 1);
        byte[] token = any(TOKENS);
        return switch (random.nextInt(16)) {
            case 0, 1, 2 ->
                splice(bytes, at, 1, new byte[] {(byte) ((at < bytes.length ? bytes[at] : 0) ^ (1 << random.nextInt(8)))
                });
            case 3, 4 -> splice(bytes, at, 1, new byte[] {(byte) random.nextInt()});
            case 5, 6 -> splice(bytes, at, 1, token);
            case 7, 8 -> splice(bytes, at, token.length, token);
            case 9 -> splice(bytes, at, 0, token);
            case 10, 11 -> splice(bytes, at, length(), new byte[0]);
            case 12 -> Arrays.copyOf(bytes, at);
            case 13, 14 -> {
                byte[] other = any(samples);
                yield splice(bytes, at, length() - 1, piece(other, random.nextInt(other.length + 1)));
            }
            // Long runs find deep recursion and quadratic time.
            default -> splice(bytes, at, 0, repeated(random.nextBoolean() ? token : piece(bytes, at)));
        };
    }

    private int length() {
        return 1 + random.nextInt(1 << random.nextInt(7));
    }

    private byte[] piece(byte[] bytes, int at) {
        return Arrays.copyOfRange(bytes, at, Math.min(bytes.length, at + length()));
    }

    private byte[] repeated(byte[] piece) {
        Encoder out = new Encoder();
        for (int left = Math.min(1 << random.nextInt(17), MAX_BYTES / 2 / Math.max(1, piece.length));
                left > 0;
                left--) {
            out.raw(piece);
        }
        return out.toBytes();
    }

    private static byte[] splice(byte[] bytes, int at, int removed, byte[] added) {
        return new Encoder()
                .raw(Arrays.copyOf(bytes, at))
                .raw(added)
                .raw(Arrays.copyOfRange(bytes, Math.min(bytes.length, at + removed), bytes.length))
                .toBytes();
    }

    private byte[] any(List<byte[]> some) {
        return some.get(random.nextInt(some.size()));
    }
}
