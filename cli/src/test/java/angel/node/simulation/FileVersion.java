package angel.node.simulation;

import java.time.Duration;
import java.time.Instant;
import java.util.SplittableRandom;

/**
 * What a household saved once. Its number is also its modification time, which every copy keeps, so that a listing
 * tells versions apart without reading them.
 *
 * @param earlier for a large file, the number of the version with which it has all but its beginning in common
 */
record FileVersion(int number, int size, int earlier) {
    /** Above the largest block, so that such a file has several. */
    static final int LARGE_BYTES = 4_400_000;

    private static final Instant FIRST_MODIFIED = Instant.parse("2020-01-01T00:00:00Z");
    private static final int NOISE_PER_MEBIBYTE = 3000;

    static int numberOf(Instant modified) {
        return (int) Duration.between(FIRST_MODIFIED, modified).toSeconds();
    }

    Instant modified() {
        return FIRST_MODIFIED.plusSeconds(number);
    }

    /** Noise, which does not compress. A large file is mostly zeros, so that it takes little room and time. */
    byte[] bytes() {
        byte[] bytes = new byte[size];
        if (size < LARGE_BYTES) {
            new SplittableRandom(number).nextBytes(bytes);
            return bytes;
        }
        byte[] noise = new byte[NOISE_PER_MEBIBYTE];
        for (int at = 0; at + noise.length <= size; at += 1 << 20) {
            new SplittableRandom(at == 0 ? number : (long) earlier << 32 | at).nextBytes(noise);
            System.arraycopy(noise, 0, bytes, at, noise.length);
        }
        return bytes;
    }
}
