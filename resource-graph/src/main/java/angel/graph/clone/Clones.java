package angel.graph.clone;

import static java.util.Objects.requireNonNull;

import angel.base.Disk;
import angel.base.DiskFile;
import angel.base.Failure;
import angel.base.ShuttingDown;
import angel.keys.OwnerId;
import java.nio.file.Path;
import java.time.InstantSource;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.LongConsumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** All the clones in one home: the owner's own and each friend's, every one with packs and an index to itself. */
public final class Clones implements AutoCloseable {
    private static final int COPY_BYTES = 1 << 20;

    /** The file that marks a folder as a target, which a backup must not copy into itself. */
    public static final String TARGET_LABEL = "angel-target.json";

    private final Disk disk;
    private final Path home;
    private final DiskRoom room;
    private final Indexes indexes;
    private final @Nullable OwnerId self;
    private final InstantSource clock;
    private final Map<OwnerId, Clone> open = new ConcurrentHashMap<>();
    private final Map<OwnerId, Object> locks = new ConcurrentHashMap<>();
    private volatile boolean closed;

    /** Where the indexes are. */
    public record Indexes(Disk disk, Path folder) {
        public static Indexes in(Disk disk, Path home) {
            return new Indexes(disk, home.resolve("store/index"));
        }

        Path of(OwnerId owner) {
            return folder.resolve(owner.hex() + ".mv.db");
        }
    }

    /** For clones that are to have every block, as an owner's own is. */
    public Clones(Disk disk, Path home, InstantSource clock) {
        this(disk, home, Indexes.in(disk, home), null, clock);
    }

    /** The clones of other owners keep what those place with {@code self}. */
    public Clones(Disk disk, Path home, Indexes indexes, @Nullable OwnerId self, InstantSource clock) {
        this.indexes = indexes;
        this.self = self;
        this.clock = clock;
        this.disk = disk;
        this.home = home;
        this.room = new DiskRoom(disk, home);
    }

    /** The owner's clone, empty at first. Opening one may mean rebuilding its index, which holds up no other. */
    public Clone of(OwnerId owner) {
        synchronized (lock(owner)) {
            if (closed) {
                throw new ShuttingDown();
            }
            Clone clone = open.get(owner);
            if (clone == null) {
                clone = new Clone(
                        disk,
                        room,
                        new CloneFiles(home, owner),
                        indexes,
                        owner.equals(self) ? null : self,
                        () -> orderBytesBesides(owner),
                        clock);
                open.put(owner, clone);
            }
            return clone;
        }
    }

    /** The clone, unless it would have to be opened first. */
    public Optional<Clone> ifOpen(OwnerId owner) {
        return Optional.ofNullable(open.get(owner));
    }

    /** The dead space in the packs of the clones that are open. */
    public long deadBytes() {
        return open.values().stream().mapToLong(Clone::deadBytes).sum();
    }

    public void dropCaches() {
        open.values().forEach(Clone::dropCache);
    }

    /** Deletes a clone, its envelopes first. */
    public void delete(OwnerId owner) {
        synchronized (lock(owner)) {
            Optional.ofNullable(open.remove(owner)).ifPresent(Clone::close);
            CloneFiles files = new CloneFiles(home, owner);
            Heads.destroy(disk, files.heads());
            Shares.destroy(disk, files.shares());
            Hold.destroy(disk, files.hold());
            indexes.disk.delete(indexes.of(owner));
            indexes.disk.delete(IndexLoader.floorOf(indexes.of(owner)));
            for (Path folder : List.of(files.orders(), files.packs())) {
                disk.list(folder).forEach(disk::delete);
                disk.delete(folder);
            }
        }
    }

    /** Whether a folder that is laid out like a home has packs or key shares of an owner's. */
    public static boolean isIn(Disk disk, Path folder, OwnerId owner) {
        CloneFiles files = new CloneFiles(folder, owner);
        return !disk.list(files.packs()).isEmpty() || disk.exists(files.shares());
    }

    /**
     * Replaces a clone with a copy of the one in another folder, which is only read, and so may be on a read-only disk.
     * What cannot be read is left out. Nothing is checked until it is used.
     */
    public void copyFrom(Path folder, OwnerId owner, LongConsumer copied) {
        delete(owner);
        CloneFiles from = new CloneFiles(folder, owner);

        Stream.of(disk.list(from.packs()), disk.list(from.orders()), List.of(from.heads(), from.shares()))
                .flatMap(List::stream)
                .filter(disk::exists)
                .forEach(file -> copy(file, home.resolve(folder.relativize(file)), copied));
    }

    private void copy(Path from, Path to, LongConsumer copied) {
        disk.createFolders(requireNonNull(to.getParent()));
        try (DiskFile source = disk.openToRead(from);
                DiskFile target = disk.open(to)) {
            for (long at = 0, size = source.size(); at < size; at += COPY_BYTES) {
                byte[] stretch = new byte[(int) Math.min(COPY_BYTES, size - at)];
                try {
                    source.read(at, stretch, 0, stretch.length);
                } catch (Failure e) {
                    // A bad sector costs the objects on it, not the rest of the disk.
                }
                target.write(at, stretch);
                copied.accept(stretch.length);
            }
            target.sync();
        }
    }

    private long orderBytesBesides(OwnerId owner) {
        return open.values().stream()
                .filter(clone -> !clone.owner().equals(owner))
                .mapToLong(clone -> clone.obliterator().bytes())
                .sum();
    }

    private Object lock(OwnerId owner) {
        return locks.computeIfAbsent(owner, id -> new Object());
    }

    @Override
    public void close() {
        closed = true;
        open.values().forEach(Clone::close);
        open.clear();
    }
}
