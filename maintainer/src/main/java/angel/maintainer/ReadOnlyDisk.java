package angel.maintainer;

import angel.base.Disk;
import angel.base.DiskFile;
import java.nio.file.Path;
import java.util.List;

/** A disk on which the small repairs that opening a clone makes are left undone. */
public record ReadOnlyDisk(Disk disk) implements Disk {
    @Override
    public DiskFile open(Path path) {
        DiskFile file = disk.openToRead(path);
        return new DiskFile() {
            @Override
            public int read(long position, byte[] into, int offset, int length) {
                return file.read(position, into, offset, length);
            }

            @Override
            public void write(long position, byte[] bytes) {}

            @Override
            public long size() {
                return file.size();
            }

            @Override
            public void truncate(long size) {}

            @Override
            public void sync() {}

            @Override
            public void close() {
                file.close();
            }
        };
    }

    @Override
    public boolean exists(Path path) {
        return disk.exists(path);
    }

    @Override
    public List<Path> list(Path folder) {
        return disk.list(folder);
    }

    @Override
    public void createFolders(Path folder) {}

    @Override
    public void delete(Path path) {}

    @Override
    public void rename(Path from, Path to) {}

    @Override
    public long freeBytes(Path folder) {
        return 0;
    }
}
