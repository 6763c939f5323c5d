package angel.node.simulation;

import angel.base.Disk;
import angel.base.DiskFile;
import angel.base.Failure;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BooleanSupplier;

/**
 * A machine's own disk with others mounted into it. As on a real system, a mount point with nothing mounted is a folder of the machine's
 * own disk, and a file that is open on a disk that is unplugged gives errors.
 */
record MountedDisks(MemoryDisk own, Map<Path, MemoryDisk> mounts) implements Disk {
    private MemoryDisk holding(Path path) {
        for (Map.Entry<Path, MemoryDisk> mount : mounts.entrySet()) {
            if (path.startsWith(mount.getKey())) {
                return mount.getValue();
            }
        }
        return own;
    }

    @Override
    public DiskFile open(Path path) {
        return whileMounted(path, holding(path).open(path));
    }

    @Override
    public DiskFile openToRead(Path path) {
        return whileMounted(path, holding(path).openToRead(path));
    }

    private DiskFile whileMounted(Path path, DiskFile file) {
        MemoryDisk disk = holding(path);
        return disk.equals(own) ? file : new RemovableFile(file, () -> mounts.containsValue(disk));
    }

    @Override
    public boolean isReal() {
        return false;
    }

    @Override
    public Set<String> devicesHolding(Path path) {
        return Set.of(mounts.keySet().stream()
                .filter(path::startsWith)
                .findFirst()
                .map(Path::toString)
                .orElse("own"));
    }

    @Override
    public boolean exists(Path path) {
        return holding(path).exists(path);
    }

    @Override
    public List<Path> list(Path folder) {
        return holding(folder).list(folder);
    }

    @Override
    public void createFolders(Path folder) {
        holding(folder).createFolders(folder);
    }

    @Override
    public void delete(Path path) {
        holding(path).delete(path);
    }

    @Override
    public void rename(Path from, Path to) {
        holding(from).rename(from, to);
    }

    @Override
    public long freeBytes(Path folder) {
        return holding(folder).freeBytes(folder);
    }

    private record RemovableFile(DiskFile file, BooleanSupplier isMounted) implements DiskFile {
        private DiskFile mounted() {
            if (!isMounted.getAsBoolean()) {
                throw new Failure("Input/output error.");
            }
            return file;
        }

        @Override
        public int read(long position, byte[] into, int offset, int length) {
            return mounted().read(position, into, offset, length);
        }

        @Override
        public void write(long position, byte[] bytes) {
            mounted().write(position, bytes);
        }

        @Override
        public long size() {
            return mounted().size();
        }

        @Override
        public void truncate(long size) {
            mounted().truncate(size);
        }

        @Override
        public void sync() {
            mounted().sync();
        }

        @Override
        public void close() {}
    }
}
