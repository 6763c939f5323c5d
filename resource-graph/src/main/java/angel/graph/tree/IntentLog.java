package angel.graph.tree;

import angel.base.Decoder;
import angel.base.Disk;
import angel.base.DiskFile;
import angel.base.DiskFull;
import angel.base.Encoder;
import angel.base.Failure;
import angel.base.Malformed;
import angel.graph.clone.GraphObject;
import angel.keys.TokenHash;
import angel.keys.secret.SealingKey;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.List;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.random.RandomGenerator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The changes since the last epoch, sealed, in numbered files. Each file's key is a one-way step from the one before,
 * so a new file can begin without saving a key, and the old ones are unreadable once the epoch's slot has moved on.
 * Not thread-safe.
 */
final class IntentLog implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(IntentLog.class);
    private static final int VERSION = 2;
    private static final int MAGIC = 0x414e4749;
    private static final int HEAD_BYTES = 2 * Integer.BYTES + Long.BYTES;
    private static final int BUSY_AFTER_RECORDS = 32;
    private static final int ROOM_BYTES = 256 << 10;
    private static final Pattern NAME = Pattern.compile("([0-9]{1,18})\\.log");

    /** One file of the log and its key. */
    record Position(long number, SealingKey key) {
        Position next() {
            return new Position(number + 1, key.derive("intent log", number + 1));
        }

        // Random rather than counted, because a record that failed is written again in the same place.
        private SealingKey recordKey(long salt) {
            return key.derive("intent record", salt);
        }
    }

    private final Disk disk;
    private final Path folder;
    private final RandomGenerator random;
    private Position position;
    private @Nullable DiskFile file;
    private long length;
    private long zeroedUntil;
    private int records;
    private volatile boolean gaps;

    IntentLog(Disk disk, Path folder, RandomGenerator random, Position start) {
        this.disk = disk;
        this.folder = folder;
        this.random = random;
        this.position = start;
        disk.createFolders(folder);
    }

    /** Reads every file from the start on. Later records go to a new file, never behind a torn one. */
    void replay(Consumer<GraphObject> blocks, Consumer<Intent> sink) {
        for (long number : numbers().tailSet(position.number)) {
            while (position.number < number) {
                position = position.next();
            }
            // Small, since an epoch ends long before its changes fill the heap.
            replay(disk.readAll(path(number)), blocks, sink);
            position = position.next();
        }
    }

    /** Searches past what is not a record, so that one bad byte costs one record. */
    private void replay(byte[] log, Consumer<GraphObject> blocks, Consumer<Intent> sink) {
        boolean skipped = false;
        int at = 0;
        while (at + HEAD_BYTES < log.length) {
            ByteBuffer head = ByteBuffer.wrap(log, at, HEAD_BYTES);
            int size = head.getInt() == MAGIC ? head.getInt() : 0;
            Optional<Decoder> record = size > 0 && size <= log.length - at - HEAD_BYTES
                    ? open(head.getLong(), log, at + HEAD_BYTES, size)
                    : Optional.empty();
            if (record.isEmpty()) {
                skipped = true;
                at++;
                continue;
            }
            // Only the last record can be torn by a crash, and that one was never acknowledged.
            if (skipped && !gaps) {
                LOG.warn("Intent log {} is damaged, and some changes are lost.", position.number);
                gaps = true;
            }
            Decoder in = record.get();
            in.version(VERSION, "The intent log");
            in.list(size, () -> new GraphObject(in.bytes(), TokenHash.read(in))).forEach(blocks);
            while (in.remaining() > 0) {
                sink.accept(Intent.read(in));
            }
            at += HEAD_BYTES + size;
        }
    }

    private Optional<Decoder> open(long salt, byte[] log, int offset, int size) {
        try {
            return Optional.of(new Decoder(position.recordKey(salt).open(log, offset, size)));
        } catch (Malformed e) {
            return Optional.empty();
        }
    }

    boolean hasGaps() {
        return gaps;
    }

    /** Writes encoded intents, and blocks that they need, as one record, durably. */
    void append(List<GraphObject> blocks, List<byte[]> intents) {
        Encoder plain = new Encoder().u8(VERSION).varint(blocks.size());
        blocks.forEach(block -> plain.bytes(block.bytes()).raw(block.tokenHash()));
        intents.forEach(plain::raw);
        byte[] bytes = plain.toBytes();
        long salt = random.nextLong() >>> 1;
        byte[] record = position.recordKey(salt).seal(new byte[HEAD_BYTES], bytes, 0, bytes.length);
        ByteBuffer.wrap(record).putInt(MAGIC).putInt(record.length - HEAD_BYTES).putLong(salt);
        if (file == null) {
            file = disk.open(path(position.number));
        }
        try {
            file.write(length, record);
            makeRoom(file, length + record.length);
            file.sync();
        } catch (Failure e) {
            // Or a change that was reported as failed would appear after a restart.
            file.truncate(length);
            zeroedUntil = 0;
            throw e;
        }
        length += record.length;
    }

    /** Overwriting syncs faster than appending, which has the file system record a new length as well. */
    private void makeRoom(DiskFile opened, long end) {
        if (++records > BUSY_AFTER_RECORDS && end > zeroedUntil) {
            zeroedUntil = end + ROOM_BYTES;
            try {
                opened.write(end, new byte[ROOM_BYTES]);
            } catch (DiskFull e) {
                // The record itself has fitted.
            }
        }
    }

    /** Ends the present file, and returns where the log goes on. */
    Position rotate() {
        close();
        position = position.next();
        length = 0;
        zeroedUntil = 0;
        records = 0;
        return position;
    }

    /** Unlike the other methods, this one may run beside an append. */
    void deleteBefore(Position start) {
        numbers().headSet(start.number).forEach(number -> disk.delete(path(number)));
    }

    private NavigableSet<Long> numbers() {
        return disk.list(folder).stream()
                .map(path -> NAME.matcher(path.getFileName().toString()))
                .filter(Matcher::matches)
                .map(name -> Long.valueOf(name.group(1)))
                .collect(Collectors.toCollection(TreeSet::new));
    }

    private Path path(long number) {
        return folder.resolve(number + ".log");
    }

    @Override
    public void close() {
        DiskFile opened = file;
        file = null;
        if (opened != null) {
            opened.close();
        }
    }
}
