package angel.graph.clone;

import angel.base.Disk;
import angel.base.DiskFull;
import java.nio.file.Path;
import java.util.concurrent.atomic.AtomicLong;

/** The room on the disk that all the clones of a home share. Thread-safe. */
final class DiskRoom {
    /** Content stops this far short of a full disk, so that deleting, ending an epoch, compacting and the index still work. */
    static final long RESERVED_BYTES = 32 << 20;

    private final Disk disk;
    private final Path home;
    private final AtomicLong refusals = new AtomicLong();

    DiskRoom(Disk disk, Path home) {
        this.disk = disk;
        this.home = home;
    }

    /** How much more content the disk takes. */
    long freeBytes() {
        return Math.max(0, freeAbove(RESERVED_BYTES));
    }

    /** Headers and pages may use half of the reserve, since a host frees nothing until it has the revision that drops it. */
    void require(GraphObject object) {
        if (freeAbove(object.kind().isContent() ? RESERVED_BYTES : RESERVED_BYTES / 2) < object.bytes().length) {
            refusals.incrementAndGet();
            throw new DiskFull(home);
        }
    }

    /** How many objects have found no room, in any clone. */
    long refusals() {
        return refusals.get();
    }

    private long freeAbove(long reserve) {
        return disk.freeBytes(home.resolve("store/packs")) - reserve;
    }
}
