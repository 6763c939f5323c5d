package angel.node.simulation;

import static java.util.Objects.requireNonNull;

import angel.base.Disk;
import angel.base.DiskFile;
import angel.base.DiskFull;
import angel.base.Failure;
import java.io.File;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;

/** A disk in memory, on which every write is durable at once. It can fill up. */
final class MemoryDisk implements Disk {
    /** Sees a file just after {@code written} went into it. */
    interface Watcher {
        Watcher NONE = (path, file, position, written) -> {};

        void wrote(Path path, byte[] file, int position, byte[] written);
    }

    private static final long ROOMY = 1L << 40;

    private final Map<Path, MemoryFile> files = new HashMap<>();
    private final Set<Path> folders = new HashSet<>();
    private final Watcher watcher;
    private long free = ROOMY;

    MemoryDisk(Watcher watcher) {
        this.watcher = watcher;
    }

    MemoryDisk image() {
        MemoryDisk image = new MemoryDisk(watcher);
        files.forEach((path, file) -> image.file(path).bytes = Arrays.copyOf(file.bytes, file.size));
        image.files.values().forEach(file -> file.size = file.bytes.length);
        image.folders.addAll(folders);
        return image;
    }

    /** As when another program takes all but so much of the disk. */
    void leaveFree(long bytes) {
        free = bytes;
    }

    void makeRoomy() {
        free = ROOMY;
    }

    /** The same at two times if no byte in the folder was changed between them. */
    int fingerprint(Path folder) {
        return files.entrySet().stream()
                .filter(each -> each.getKey().startsWith(folder))
                .mapToInt(each -> 31 * each.getKey().hashCode()
                        + ByteBuffer.wrap(each.getValue().bytes, 0, each.getValue().size)
                                .hashCode())
                .sum();
    }

    void flipBit(Path path, RandomGenerator random) {
        MemoryFile file = file(path);
        if (file.size > 0) {
            file.bytes[random.nextInt(file.size)] ^= (byte) (1 << random.nextInt(8));
        }
    }

    void flipBitBeforeTheEnd(Path path, int distance) {
        MemoryFile file = file(path);
        file.bytes[file.size - distance] ^= 1;
    }

    private MemoryFile file(Path path) {
        createFolders(path.getParent());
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
        return files.get(path);
    }

    @Override
    public boolean isReal() {
        return false;
    }

    @Override
    public boolean exists(Path path) {
        return files.containsKey(path) || folders.contains(path);
    }

    @Override
    public List<Path> list(Path folder) {
        int length = folder.toString().length();
        return !folders.contains(folder)
                ? List.of()
                : Stream.concat(files.keySet().stream(), folders.stream())
                        .filter(path ->
                                path.toString().lastIndexOf(File.separatorChar) == length && path.startsWith(folder))
                        .sorted()
                        .toList();
    }

    @Override
    public void createFolders(Path folder) {
        if (folder != null && folders.add(folder)) {
            createFolders(folder.getParent());
        }
    }

    @Override
    public void delete(Path path) {
        MemoryFile file = files.remove(path);
        if (file != null) {
            free += file.size;
        } else if (list(path).isEmpty()) {
            folders.remove(path);
        }
    }

    @Override
    public void rename(Path from, Path to) {
        delete(to);
        files.put(to, requireNonNull(files.remove(from)));
    }

    @Override
    public long freeBytes(Path folder) {
        return free;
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
            long growth = Math.max(0, position + written.length - size);
            if (growth > free) {
                throw new DiskFull(path.getParent());
            }
            free -= growth;
            size += (int) growth;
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
                free += size - length;
                size = (int) length;
            }
        }

        @Override
        public void sync() {}

        @Override
        public void close() {}
    }
}
