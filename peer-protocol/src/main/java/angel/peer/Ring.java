package angel.peer;

import static java.util.Objects.requireNonNull;

import angel.base.Decoder;
import angel.base.Disk;
import angel.base.DiskFile;
import angel.base.DiskFull;
import angel.base.Encoder;
import angel.base.Failure;
import angel.keys.OwnerId;
import java.nio.file.Path;
import java.time.Duration;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Spare space, after Roscoe and Hand's Palimpsest: a queue of cells that is never full. A write pushes out the oldest cell, and a
 * rewrite moves its cell to the tail. It has files of its own, and no record of who wrote what. Thread-safe.
 */
public final class Ring {
    public static final long LEAST_BYTES = 4 << 20;
    /** Each cell takes about 100 bytes of memory. */
    public static final long MOST_BYTES = 32L << 30;
    /** The time constant follows the newest cells, this fraction of the ring, so that it soon shows a rise in load. */
    public static final int WINDOW_DIVISOR = 8;

    static final Duration LONGEST = Duration.ofDays(365);

    private static final int VERSION = 1;
    private static final int LINE_BYTES = 32;
    /** It stops growing this far short of a full disk, which contracts need more. */
    private static final long SPARED_BYTES = 256 << 20;

    private record Slot(int number, long sequence, long millis) {}

    private final Disk disk;
    private final Path folder;
    private final InstantSource clock;
    private final Credits credits = new Credits();
    // Together the queue, oldest first.
    private final Map<Cell.Id, Slot> older = new LinkedHashMap<>();
    private final Map<Cell.Id, Slot> newest = new LinkedHashMap<>();
    private final BitSet taken = new BitSet();
    private int capacity = -1;
    private long writesPerDay;
    private long sequence;
    private boolean loaded;

    public Ring(Disk disk, Path home, InstantSource clock) {
        this.disk = disk;
        this.folder = home.resolve("store/ring");
        this.clock = clock;
    }

    /** With 0 it is deleted. Each friend may write {@code allowance} bytes a day. */
    public synchronized void offer(long bytes, long allowance) {
        int cells = (int) (Math.max(0, bytes - LINE_BYTES) / (Cell.BYTES + LINE_BYTES));
        writesPerDay = allowance / Cell.BYTES;
        if (cells != capacity) {
            shorten(table(), cells == 0 ? 0 : (cells + 1L) * LINE_BYTES);
            shorten(cells(), (long) cells * Cell.BYTES);
            capacity = cells;
            forget();
        }
    }

    private void shorten(Path path, long size) {
        if (size == 0) {
            disk.delete(path);
        } else if (disk.exists(path)) {
            try (DiskFile file = disk.open(path)) {
                file.truncate(size);
            }
        }
    }

    private void forget() {
        older.clear();
        newest.clear();
        taken.clear();
        loaded = false;
    }

    synchronized RingRequest.Reply serve(OwnerId friend, RingRequest request) {
        if (capacity <= 0) {
            return new RingRequest.Reply(0, Duration.ZERO, 0, List.of());
        }
        long left = credits.charge(friend, request, writesPerDay, clock.instant());
        disk.createFolders(folder);
        try (DiskFile table = disk.open(table());
                DiskFile cells = disk.open(cells())) {
            if (!loaded) {
                load(table);
            }
            // A crash may leave a cell under another's id. Its reader finds that it does not open.
            request.writes().forEach(cell -> write(cell, table, cells));
            if (!request.writes().isEmpty()) {
                cells.sync();
                table.sync();
            }
            return new RingRequest.Reply(
                    capacity,
                    timeConstant(),
                    left,
                    request.reads().stream()
                            .flatMap(id -> read(id, cells).stream())
                            .toList());
        } catch (Failure e) {
            forget();
            throw e;
        }
    }

    private void load(DiskFile table) {
        byte[] lines = new byte[(int) Math.min(table.size(), (capacity + 1L) * LINE_BYTES)];
        table.read(0, lines, 0, lines.length);
        if (lines.length < LINE_BYTES || lines[0] != VERSION) {
            // Nothing in it was promised.
            table.truncate(0);
            table.write(0, Arrays.copyOf(new byte[] {VERSION}, LINE_BYTES));
        } else {
            Decoder in = new Decoder(lines);
            in.raw(LINE_BYTES);
            List<Map.Entry<Cell.Id, Slot>> found = new ArrayList<>();
            while (in.remaining() >= LINE_BYTES) {
                found.add(Map.entry(Cell.Id.read(in), new Slot(found.size(), in.i64(), in.i64())));
            }
            found.stream()
                    .filter(line -> line.getValue().sequence > 0)
                    .sorted(Comparator.comparingLong(line -> line.getValue().sequence))
                    .forEach(line -> enqueue(line.getKey(), line.getValue()));
        }
        loaded = true;
    }

    private void write(Cell cell, DiskFile table, DiskFile cells) {
        Slot before = find(cell.id());
        Slot slot = new Slot(before != null ? before.number : makeRoom(), sequence + 1, clock.millis());
        cells.write((long) slot.number * Cell.BYTES, cell.bytes());
        table.write(
                (slot.number + 1L) * LINE_BYTES,
                cell.id()
                        .write(new Encoder())
                        .i64(slot.sequence)
                        .i64(slot.millis)
                        .toBytes());
        enqueue(cell.id(), slot);
    }

    private int makeRoom() {
        int free = taken.nextClearBit(0);
        if (free < capacity && disk.freeBytes(folder) > SPARED_BYTES) {
            return free;
        } else if (taken.isEmpty()) {
            throw new DiskFull(folder);
        }
        Map<Cell.Id, Slot> part = older.isEmpty() ? newest : older;
        return requireNonNull(part.remove(part.keySet().iterator().next())).number;
    }

    private void enqueue(Cell.Id id, Slot slot) {
        Stream.of(older.remove(id), newest.remove(id))
                .filter(Objects::nonNull)
                .forEach(former -> taken.clear(former.number));
        newest.put(id, slot);
        taken.set(slot.number);
        sequence = slot.sequence;
        if (newest.size() > capacity / WINDOW_DIVISOR) {
            Cell.Id eldest = newest.keySet().iterator().next();
            older.put(eldest, requireNonNull(newest.remove(eldest)));
        }
    }

    private @Nullable Slot find(Cell.Id id) {
        return newest.containsKey(id) ? newest.get(id) : older.get(id);
    }

    private Optional<Cell> read(Cell.Id id, DiskFile cells) {
        return Optional.ofNullable(find(id)).map(slot -> {
            byte[] bytes = new byte[Cell.BYTES];
            cells.read((long) slot.number * Cell.BYTES, bytes, 0, bytes.length);
            return new Cell(id, bytes);
        });
    }

    private Duration timeConstant() {
        if (newest.isEmpty()) {
            return LONGEST;
        }
        // A few fresh cells in a new ring say nothing of its load.
        long least =
                newest.size() < capacity / WINDOW_DIVISOR ? Duration.ofDays(1).toMillis() : 0;
        double age = (double)
                Math.max(least, clock.millis() - newest.values().iterator().next().millis);
        int cells = disk.freeBytes(folder) > SPARED_BYTES ? capacity : taken.cardinality();
        return Duration.ofMillis((long) Math.min((double) LONGEST.toMillis(), age * cells / newest.size()));
    }

    private Path table() {
        return folder.resolve("table");
    }

    private Path cells() {
        return folder.resolve("cells");
    }
}
