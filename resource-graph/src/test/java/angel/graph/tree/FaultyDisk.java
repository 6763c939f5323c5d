package angel.graph.tree;

import angel.base.Disk;
import angel.base.DiskFile;
import angel.base.DiskFull;
import angel.base.Folders;
import angel.base.LocalDisk;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.LongSupplier;

/** The real disk, except that it can be declared full. */
public final class FaultyDisk implements Disk {
    private final Disk real = new LocalDisk();
    private volatile boolean full;
    private volatile Runnable beforeSync = () -> {};

    private volatile Runnable beforeLongRead = () -> {};
    private volatile LongSupplier room = () -> Long.MAX_VALUE;

    /** Lets the files below a folder take so many bytes together, as if they had a disk of that size. */
    public void limit(Path folder, long bytes) {
        room = () -> bytes - Folders.bytes(folder);
    }

    /** For reads of 64 KiB, in which a pack is scanned. */
    public void beforeEachLongRead(Runnable look) {
        beforeLongRead = look;
    }

    public void beforeEachSync(Runnable look) {
        beforeSync = look;
    }

    /** While full, a write that would grow a file is torn and fails. Overwriting still works, as on most file systems. */
    public void setFull(boolean full) {
        this.full = full;
    }

    @Override
    public DiskFile open(Path path) {
        DiskFile file = real.open(path);
        return new DiskFile() {
            @Override
            public int read(long position, byte[] into, int offset, int length) {
                if (length == 64 << 10) {
                    beforeLongRead.run();
                }
                return file.read(position, into, offset, length);
            }

            @Override
            public void write(long position, byte[] bytes) {
                long growth = position + bytes.length - file.size();
                if (growth > 0 && (full || growth > room.getAsLong())) {
                    file.write(position, Arrays.copyOf(bytes, bytes.length / 2));
                    throw new DiskFull(path.getParent());
                }
                file.write(position, bytes);
            }

            @Override
            public long size() {
                return file.size();
            }

            @Override
            public void truncate(long size) {
                file.truncate(size);
            }

            @Override
            public void sync() {
                beforeSync.run();
                file.sync();
            }

            @Override
            public void close() {
                file.close();
            }
        };
    }

    @Override
    public boolean exists(Path path) {
        return real.exists(path);
    }

    @Override
    public List<Path> list(Path folder) {
        return real.list(folder);
    }

    @Override
    public void createFolders(Path folder) {
        real.createFolders(folder);
    }

    @Override
    public void delete(Path path) {
        real.delete(path);
    }

    @Override
    public void rename(Path from, Path to) {
        real.rename(from, to);
    }

    @Override
    public long freeBytes(Path folder) {
        return full ? 0 : Math.min(room.getAsLong(), real.freeBytes(folder));
    }
}
