package angel.keys;

import angel.base.Decoder;
import angel.base.Disk;
import angel.base.DiskFile;
import angel.base.Encoder;
import angel.base.Failure;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Optional;

/**
 * One small value that survives a crash and, once replaced, is gone. It lies in two slots that are overwritten in
 * place, because renaming a new file over the old would leave the old bytes in free space. All threads that use a file
 * must share one instance.
 */
public final class SlotFile {
    private static final int VERSION = 1;
    // A torn write can damage all of a page, so the slots share none.
    private static final int PAGE_BYTES = 4096;
    // The version, the sequence number, the longest length, and the checksum.
    private static final int OVERHEAD_BYTES = 1 + Long.BYTES + 5 + Sha256.BYTES;

    private final Disk disk;
    private final Path file;
    private final int slotBytes;
    private final int stride;

    /** A value may have up to {@code slotBytes} bytes. It must be the same each time the file is used. */
    public SlotFile(Disk disk, Path file, int slotBytes) {
        this.disk = disk;
        this.file = file;
        this.slotBytes = slotBytes;
        stride = (slotBytes + OVERHEAD_BYTES + PAGE_BYTES - 1) / PAGE_BYTES * PAGE_BYTES;
    }

    /** Empty if the file is missing or has no valid slot. Finishes an interrupted replace and mends a damaged slot. */
    public synchronized Optional<byte[]> read() {
        if (!disk.exists(file)) {
            return Optional.empty();
        }
        try (DiskFile opened = disk.open(file)) {
            Optional<Slot> newest = newest(opened);
            if (newest.isPresent() && !newest.get().mirrored) {
                // After a killed process, the good slot may be in the cache alone.
                opened.sync();
                write(opened, 1 - newest.get().index, newest.get().image);
            }
            return newest.map(slot -> slot.value);
        }
    }

    /** A crash leaves the old value or the new. On return the new one is durable and no byte of the old remains. */
    public synchronized void replace(byte[] value) {
        if (value.length > slotBytes) {
            throw new IllegalArgumentException("%d bytes do not fit a slot of %d.".formatted(value.length, slotBytes));
        }
        try (DiskFile opened = disk.open(file)) {
            // All the space is claimed first, so that a full disk cannot stop a replace halfway.
            long size = opened.size();
            if (size < 2L * stride) {
                opened.write(size, new byte[(int) (2L * stride - size)]);
            }
            // The slot that is written second must be on the disk before the other is put at risk.
            opened.sync();
            Optional<Slot> newest = newest(opened);
            byte[] image = image(newest.map(slot -> slot.sequence + 1).orElse(0L), value);
            int second = newest.map(slot -> slot.index).orElse(1);
            write(opened, 1 - second, image);
            write(opened, second, image);
        }
    }

    /** Overwrites the value, then deletes the file. */
    public synchronized void destroy() {
        if (disk.exists(file)) {
            try (DiskFile opened = disk.open(file)) {
                opened.write(0, new byte[Math.toIntExact(opened.size())]);
                opened.sync();
            }
            disk.delete(file);
        }
    }

    private void write(DiskFile opened, int index, byte[] image) {
        opened.write((long) index * stride, image);
        opened.sync();
    }

    private byte[] image(long sequence, byte[] value) {
        byte[] content = new Encoder().u8(VERSION).i64(sequence).bytes(value).toBytes();
        byte[] padded = Arrays.copyOf(content, stride - Sha256.BYTES);
        return new Encoder().raw(padded).raw(Sha256.of(padded)).toBytes();
    }

    private Optional<Slot> newest(DiskFile opened) {
        byte[][] images = new byte[2][stride];
        Failure unreadable = null;
        for (int index = 0; index < 2; index++) {
            try {
                opened.read((long) index * stride, images[index], 0, stride);
            } catch (Failure e) {
                // A bad sector is one more way for a slot to rot, and writing to it is what mends it.
                unreadable = e;
            }
        }
        Slot newest = null;
        for (int index = 0; index < 2; index++) {
            if (isIntact(images[index])) {
                Slot slot = new Slot(index, images[index], Arrays.equals(images[0], images[1]));
                if (newest == null || slot.sequence > newest.sequence) {
                    newest = slot;
                }
            }
        }
        if (newest == null && unreadable != null) {
            throw unreadable;
        }
        return Optional.ofNullable(newest);
    }

    private boolean isIntact(byte[] image) {
        int end = stride - Sha256.BYTES;
        return Arrays.equals(Sha256.of(image, 0, end), Arrays.copyOfRange(image, end, stride));
    }

    private final class Slot {
        final int index;
        final byte[] image;
        final boolean mirrored;
        final long sequence;
        final byte[] value;

        Slot(int index, byte[] image, boolean mirrored) {
            this.index = index;
            this.image = image;
            this.mirrored = mirrored;
            Decoder in = new Decoder(image);
            in.version(VERSION, file.toString());
            sequence = in.i64();
            value = in.bytes();
        }
    }
}
