package angel.graph.clone;

import static java.util.Objects.requireNonNull;

import angel.base.Away;
import angel.base.Daemons;
import angel.base.Disk;
import angel.base.DiskFile;
import angel.base.Failure;
import angel.keys.ObjectId;
import angel.keys.TokenHash;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BiConsumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * A folder of numbered files to which objects are appended. A pack is synced before the next is begun, so only the
 * last can have a torn end. The caller serializes everything but {@link #read}, {@link #scan}, {@link #zero} and {@link #sync}.
 */
final class Packs implements AutoCloseable {
    private static final long PACK_BYTES = 128 << 20;
    private static final long WRITE_BEHIND_BYTES = 8 << 20;
    /** Up to here, copying an object costs less than a second call to the system. */
    private static final int ONE_CALL_BYTES = 32 << 10;

    private static final Executor WRITING_BEHIND = Daemons.pool("flush");
    private static final int SEARCH_BYTES = 64 << 10;
    private static final byte[] ZEROS = new byte[SEARCH_BYTES];
    private static final int SECTOR_BYTES = 4096;
    private static final Pattern NAME = Pattern.compile("([0-9]{8})\\.pack");

    private final Disk disk;
    private final Path folder;
    private final Object syncLock = new Object();
    private final AtomicLong appended = new AtomicLong();
    private final AtomicBoolean writingBehind = new AtomicBoolean();
    private final AtomicLong unsyncedBytes = new AtomicLong();
    private long synced;
    private @Nullable DiskFile open;
    private int last;
    private volatile long lastLength;
    /** Whether the last pack has been synced, or was there before. */
    private volatile boolean ended;

    private volatile @Nullable Failure syncFailure;

    Packs(Disk disk, Path folder) {
        this.disk = disk;
        this.folder = folder;
        disk.createFolders(folder);
    }

    /** Each pack's number and length. */
    NavigableMap<Integer, Long> lengths() {
        NavigableMap<Integer, Long> lengths = new TreeMap<>();
        for (Path path : disk.list(folder)) {
            Matcher name = NAME.matcher(path.getFileName().toString());
            if (name.matches()) {
                try (DiskFile file = disk.openToRead(path)) {
                    lengths.put(Integer.valueOf(name.group(1)), file.size());
                }
            }
        }
        return lengths;
    }

    /** Appends from now on at {@code length} of {@code pack}, cutting off what a crash left after it. */
    void resumeAt(int pack, long length) {
        synchronized (syncLock) {
            close();
            disk.createFolders(folder);
            DiskFile file = disk.open(path(pack));
            open = file;
            last = pack;
            lastLength = length;
            ended = length > 0;
            file.truncate(length);
            // What a killed process wrote may still be in the system's cache alone.
            appended.incrementAndGet();
        }
    }

    /** False if the pack that is being appended to was deleted, so that writes would go nowhere. */
    boolean isLastInPlace() {
        return open == null || disk.exists(path(last));
    }

    long freeBytes() {
        return disk.freeBytes(folder);
    }

    int last() {
        return last;
    }

    void beginNextPack() {
        sync();
        // One that was missing when the index was built may have been put back, and must not be emptied.
        int next = last + 1;
        while (disk.exists(path(next))) {
            next++;
        }
        resumeAt(next, 0);
    }

    Location append(GraphObject object) {
        requireSound();
        if (open == null || lastLength >= PACK_BYTES || (ended && lastLength > 0 && !disk.writesInPlace())) {
            beginNextPack();
        }
        DiskFile file = requireNonNull(open);
        Location location = new Location(last, lastLength, object.bytes().length);
        try {
            if (location.length() <= ONE_CALL_BYTES) {
                file.write(
                        lastLength,
                        ByteBuffer.allocate(location.recordBytes())
                                .put(Frame.encode(object))
                                .put(object.bytes())
                                .array());
            } else {
                file.write(lastLength + Frame.BYTES, object.bytes());
                file.write(lastLength, Frame.encode(object));
            }
        } catch (Failure e) {
            // The stump would be ciphertext that no token finds.
            file.truncate(lastLength);
            throw e;
        }
        lastLength = location.end();
        appended.incrementAndGet();
        if (unsyncedBytes.addAndGet(location.recordBytes()) > WRITE_BEHIND_BYTES
                && disk.isReal()
                && disk.writesInPlace()) {
            writeBehind();
        }
        return location;
    }

    /** The system would leave the disk idle until the next sync, and the writer would then wait for all of it. */
    private void writeBehind() {
        if (writingBehind.compareAndSet(false, true)) {
            WRITING_BEHIND.execute(() -> {
                try {
                    sync();
                } catch (Failure | Away e) {
                    // It is remembered, and the next append or sync reports it.
                } finally {
                    writingBehind.set(false);
                }
            });
        }
    }

    void sync() {
        synchronized (syncLock) {
            requireSound();
            long target = appended.get();
            unsyncedBytes.set(0);
            if (open == null || target == synced) {
                return;
            }
            try {
                open.sync();
            } catch (Failure e) {
                // The system may have dropped the unwritten pages, and a second sync would then report success.
                syncFailure = e;
                throw e;
            } catch (Away e) {
                syncFailure = new Failure(String.valueOf(e.getMessage()), e);
                throw e;
            }
            synced = target;
            ended = lastLength > 0;
        }
    }

    private void requireSound() {
        Failure failure = syncFailure;
        if (failure != null) {
            throw new Failure(failure.getMessage() + " Then restart Angel.", failure);
        }
    }

    /** The object, if the record is there and matches {@code id}. */
    Optional<GraphObject> read(Location location, ObjectId id) {
        Path path = path(location.pack());
        if (!disk.exists(path)) {
            return Optional.empty();
        }
        DiskFile file = disk.openToRead(path);
        try (file) {
            boolean atOnce = location.length() <= ONE_CALL_BYTES;
            byte[] head = new byte[atOnce ? location.recordBytes() : Frame.BYTES];
            file.read(location.offset(), head, 0, head.length);
            byte[] bytes = atOnce ? Arrays.copyOfRange(head, Frame.BYTES, head.length) : new byte[location.length()];
            if (!atOnce) {
                file.read(location.offset() + Frame.BYTES, bytes, 0, bytes.length);
            }
            Frame frame = Frame.decode(head, 0);
            return frame == null
                    ? Optional.empty()
                    : Optional.of(new GraphObject(bytes, frame.tokenHash()))
                            .filter(object -> object.id().equals(id));
        } catch (Failure e) {
            // An unreadable sector is damage like any other.
            return Optional.empty();
        }
    }

    /**
     * Visits the records from {@code start} on, searching past zeroed, damaged and unreadable stretches. Contents are not read.
     *
     * @param debris called where there is something other than records and zeros
     * @return where the last thing that may be a record ends
     */
    long scan(int pack, long start, Runnable debris, BiConsumer<Frame, Location> visitor) {
        try (DiskFile file = disk.openToRead(path(pack))) {
            long size = file.size();
            byte[] window = new byte[SEARCH_BYTES];
            long windowStart = start;
            int filled = 0;
            long position = start;
            long end = start;
            while (position + Frame.BYTES <= size) {
                if (position + Frame.BYTES > windowStart + filled) {
                    windowStart = position;
                    try {
                        filled = file.read(position, window, 0, window.length);
                    } catch (Failure e) {
                        debris.run();
                        filled = 0;
                        position = Math.min(size, position + SECTOR_BYTES);
                        end = position;
                        continue;
                    }
                }
                Frame frame = Frame.decode(window, (int) (position - windowStart));
                if (frame == null || position + Frame.BYTES + frame.length() > size) {
                    int at = (int) (position - windowStart);
                    if (window[at] != 0) {
                        debris.run();
                    }
                    position += Math.max(1, zerosAt(window, at, filled));
                } else {
                    Location location = new Location(pack, position, frame.length());
                    visitor.accept(frame, location);
                    position = location.end();
                    end = position;
                }
            }
            if (!isZeros(file, position, (int) (size - position))) {
                debris.run();
            }
            return end;
        }
    }

    /** How many zeros follow each other from {@code from} on, and before {@code to}. */
    private static int zerosAt(byte[] window, int from, int to) {
        int length = Math.max(0, to - from);
        int other = Arrays.mismatch(window, from, from + length, ZEROS, 0, length);
        return other < 0 ? length : other;
    }

    private static boolean isZeros(DiskFile file, long position, int length) {
        byte[] bytes = new byte[length];
        try {
            file.read(position, bytes, 0, length);
        } catch (Failure e) {
            return false;
        }
        return Arrays.equals(bytes, new byte[length]);
    }

    /** Overwrites records with zeros, durably. */
    void zero(List<Location> records) {
        records.stream().collect(Collectors.groupingBy(Location::pack)).forEach((pack, inPack) -> {
            if (disk.exists(path(pack))) {
                try (DiskFile file = disk.open(path(pack))) {
                    inPack.forEach(record -> file.write(record.offset(), new byte[record.recordBytes()]));
                    file.sync();
                }
            }
        });
    }

    /** Zeroes whatever else than these records a pack has. */
    void zeroAllBut(int pack, List<Location> records) {
        if (!disk.exists(path(pack))) {
            return;
        }
        try (DiskFile file = disk.open(path(pack))) {
            long from = 0;
            for (Location record : records.stream()
                    .sorted(Comparator.comparingLong(Location::offset))
                    .toList()) {
                zeroBetween(file, from, record.offset());
                from = Math.max(from, record.end());
            }
            zeroBetween(file, from, file.size());
            file.sync();
        }
    }

    private static void zeroBetween(DiskFile file, long from, long to) {
        for (long at = from; at < to; at += SEARCH_BYTES) {
            file.write(at, new byte[(int) Math.min(SEARCH_BYTES, to - at)]);
        }
    }

    /** The token hash that a record's frame states, unless that is damaged. */
    Optional<TokenHash> tokenHash(Location location) {
        byte[] head = new byte[Frame.BYTES];
        try (DiskFile file = disk.openToRead(path(location.pack()))) {
            file.read(location.offset(), head, 0, head.length);
        } catch (Failure e) {
            return Optional.empty();
        }
        return Optional.ofNullable(Frame.decode(head, 0)).map(Frame::tokenHash);
    }

    /** Whether shortening a pack costs less than writing it anew. */
    boolean canBeCut() {
        return disk.writesInPlace();
    }

    /** Durably, or a crash could bring back old copies of records that have been erased since. Not for the last pack. */
    void truncate(int pack, long length) {
        try (DiskFile file = disk.open(path(pack))) {
            file.truncate(length);
            file.sync();
        }
    }

    void delete(int pack) {
        disk.delete(path(pack));
    }

    private Path path(int pack) {
        // Without a formatter, since this runs for every object.
        String number = Integer.toString(pack);
        return folder.resolve("0".repeat(Math.max(0, 8 - number.length())) + number + ".pack");
    }

    /** Closes the last pack until it is resumed. A sync does nothing meanwhile, so none may be owed. */
    void suspend() {
        synchronized (syncLock) {
            try {
                sync();
            } catch (Failure e) {
                // It is remembered, and the next sync reports it.
            }
            close();
        }
    }

    @Override
    public void close() {
        synchronized (syncLock) {
            DiskFile file = open;
            open = null;
            if (file != null) {
                file.close();
            }
        }
    }
}
