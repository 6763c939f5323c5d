package angel.graph.tree;

import angel.base.Disk;
import java.nio.file.Path;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;

/** A file that only takes up room, so that there is some to give back when an erasure meets a disk that is quite full. */
record Reserve(Disk disk, Path home) {
    /** Enough for the order, the intent and the new headers of some 20,000 files. */
    private static final int BYTES = 4 << 20;

    private static final long NEEDED_BELOW = 4L * BYTES;

    void spendIfNeeded() {
        if (disk.freeBytes(home) < NEEDED_BELOW) {
            disk.delete(file());
        }
    }

    void restore(RandomGenerator random) {
        if (disk.isReal() && !disk.exists(file()) && disk.freeBytes(home) > NEEDED_BELOW + BYTES) {
            // Zeros would take no room on a file system that compresses.
            byte[] noise = new byte[BYTES];
            new SplittableRandom(random.nextLong()).nextBytes(noise);
            disk.replace(file(), noise);
        }
    }

    private Path file() {
        return home.resolve("store/reserve");
    }
}
