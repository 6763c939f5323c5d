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

/**
 * The changes since the last epoch, sealed, in one numbered file. Each epoch's file has a random key, which only the
 * epoch's slot holds, so an old slot opens no later file. Not thread-safe.
 */
final class IntentLog implements AutoCloseable {
    private static final int VERSION = 2;
    private static final int MAGIC = 0x414e4749;
    private static final int HEAD_BYTES = 2 * Integer.BYTES + Long.BYTES;
    private static final int BUSY_AFTER_RECORDS = 32;
    private static final int ROOM_BYTES = 256 << 10;
    private static final Pattern NAME = Pattern.compile("([0-9]{1,18})\\.log");

    /** One file of the log and its key. */
    record Position(long number, SealingKey key) {
        /** The first release went on in further files, each with a key derived from the one before. They are only read. */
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
    private boolean gaps;
    private volatile boolean isSuspended;

    IntentLog(Disk disk, Path folder, RandomGenerator random, Position start) {
        this.disk = disk;
        this.folder = folder;
        this.random = random;
        this.position = start;
        disk.createFolders(folder);
    }

    /**
     * Reads every file from the start on. The log is then suspended, so that no record follows a torn one or uses an
     * earlier run's key.
     */
    void replay(Consumer<GraphObject> blocks, Consumer<Intent> sink) {
        isSuspended = true;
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
            gaps |= skipped;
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
        if (isSuspended) {
            throw new Failure(
                    "The epoch key could not be saved, so nothing was changed: check its disk, and try again.");
        }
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

    /**
     * Ends the present file, and draws the next one's key. No record is taken until {@link #resumeAt}: while the slot may
     * hold either key, a crash could lose a record in either file.
     */
    Position suspend() {
        isSuspended = true;
        close();
        return new Position(position.number + 1, SealingKey.random(random));
    }

    /** Goes on at a position that the slot durably holds. */
    void resumeAt(Position saved) {
        position = saved;
        length = 0;
        zeroedUntil = 0;
        records = 0;
        isSuspended = false;
    }

    /** May be asked beside an append. */
    boolean isSuspended() {
        return isSuspended;
    }

    /** May run beside an append. */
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
