package angel.drive;

import java.util.UUID;
import java.util.random.RandomGenerator;

/** Draws version 4 UUIDs from a generator that need not be thread-safe. */
final class RandomIds {
    private final RandomGenerator random;

    RandomIds(RandomGenerator random) {
        this.random = random;
    }

    synchronized UUID next() {
        long withVersion = (random.nextLong() & ~0xF000L) | 0x4000L;
        long withVariant = (random.nextLong() >>> 2) | Long.MIN_VALUE;
        return new UUID(withVersion, withVariant);
    }
}
