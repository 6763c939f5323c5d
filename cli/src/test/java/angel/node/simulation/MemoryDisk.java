package angel.node.simulation;

import static java.util.Objects.requireNonNull;

import angel.base.Disk;
import angel.base.DiskFile;
import angel.base.Failure;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import java.util.random.RandomGenerator;

/** A disk in memory, on which every write is durable at once. */
final class MemoryDisk implements Disk {
    /** Sees a file just after {@code written} went into it. */
    interface Watcher {
        void wrote(Path path, byte[] file, int position, byte[] written);
    }

    private final Map<Path, MemoryFile> files = new HashMap<>();
    private final Watcher watcher;

    MemoryDisk(Watcher watcher) {
        this.watcher = watcher;
    }

    MemoryDisk image() {
        MemoryDisk image = new MemoryDisk(watcher);
        files.forEach((path, file) -> image.file(path).bytes = Arrays.copyOf(file.bytes, file.size));
        image.files.values().forEach(file -> file.size = file.bytes.length);
        return image;
    }

    void flipBit(Path path, RandomGenerator random) {
        MemoryFile file = file(path);
        if (file.size > 0) {
            file.bytes[random.nextInt(file.size)] ^= (byte) (1 << random.nextInt(8));
        }
    }

    private MemoryFile file(Path path) {
        return files.computeIfAbsent(path, MemoryFile::new);
    }

    @Override
    public DiskFile open(Path path) {
        return file(path);
    }

    @Override
    public DiskFile openToRead(Path path) {

        if (!files.containsKey(path)) {
            throw new Failure("There is no file %s.".formatted(path));
        }
        return file(path);
    }

    @Override
    public boolean isReal() {
        return false;
    }

    @Override
    public boolean exists(Path path) {
        return files.containsKey(path) || files.keySet().stream().anyMatch(file -> file.startsWith(path));
    }

    @Override
    public List<Path> list(Path folder) {
        String prefix = folder + folder.getFileSystem().getSeparator();
        List<Path> children = new ArrayList<>();
        for (Path file : files.keySet()) {
            if (file.toString().startsWith(prefix)) {
                children.add(folder.resolve(file.getName(folder.getNameCount())));
            }
        }
        return children.size() < 2 ? children : List.copyOf(new TreeSet<>(children));
    }

    @Override
    public void createFolders(Path folder) {}

    @Override
    public void delete(Path path) {
        files.remove(path);
    }

    @Override
    public void rename(Path from, Path to) {
        files.put(to, requireNonNull(files.remove(from)));
    }

    @Override
    public long freeBytes(Path folder) {
        return 1L << 40;
    }

    private final class MemoryFile implements DiskFile {
        private final Path path;
        private byte[] bytes = new byte[0];
        private int size;

        MemoryFile(Path path) {
            this.path = path;
        }

        @Override
        public int read(long position, byte[] into, int offset, int length) {
            int count = (int) Math.max(0, Math.min(length, size - position));
            System.arraycopy(bytes, (int) Math.min(position, size), into, offset, count);
            return count;
        }

        @Override
        public void write(long position, byte[] written) {
            size = Math.max(size, (int) position + written.length);
            if (size > bytes.length) {
                bytes = Arrays.copyOf(bytes, Math.max(size, 2 * bytes.length));
            }
            System.arraycopy(written, 0, bytes, (int) position, written.length);
            watcher.wrote(path, bytes, (int) position, written);
        }

        @Override
        public long size() {
            return size;
        }

        @Override
        public void truncate(long length) {
            if (length < size) {
                Arrays.fill(bytes, (int) length, size, (byte) 0);
                size = (int) length;
            }
        }

        @Override
        public void sync() {}

        @Override
        public void close() {}
    }
}
