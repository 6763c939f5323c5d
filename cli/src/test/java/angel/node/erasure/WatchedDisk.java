package angel.node.erasure;

import angel.base.Disk;
import angel.base.DiskFile;
import angel.base.LocalDisk;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;

/** Real files, with every step that changes them announced first. Syncs are announced but left out, for speed. */
public final class WatchedDisk implements Disk {
    public enum Kind {
        CREATE,
        WRITE,
        TRUNCATE,
        SYNC,
        RENAME,
        DELETE
    }

    /** Only a write has bytes. */
    @SuppressWarnings("ArrayRecordComponent") // Steps are never compared.
    public record Step(Kind kind, Path file, long position, byte[] bytes) {
        @Override
        public String toString() {
            return "%s of %s at %d".formatted(kind, file, position);
        }
    }

    private final Disk files = new LocalDisk();
    private Consumer<Step> watcher = step -> {};

    /** Replaces the watcher. One that throws keeps the step from happening. */
    public void watch(Consumer<Step> next) {
        watcher = next;
    }

    private void announce(Kind kind, Path file) {
        watcher.accept(new Step(kind, file, 0, new byte[0]));
    }

    @Override
    public DiskFile open(Path path) {
        if (!exists(path)) {
            announce(Kind.CREATE, path);
        }
        DiskFile file = files.open(path);
        return new DiskFile() {
            @Override
            public int read(long position, byte[] into, int offset, int length) {
                return file.read(position, into, offset, length);
            }

            @Override
            public void write(long position, byte[] bytes) {
                watcher.accept(new Step(Kind.WRITE, path, position, bytes.clone()));
                file.write(position, bytes);
            }

            @Override
            public long size() {
                return file.size();
            }

            @Override
            public void truncate(long size) {
                announce(Kind.TRUNCATE, path);
                file.truncate(size);
            }

            @Override
            public void sync() {
                announce(Kind.SYNC, path);
            }

            @Override
            public void close() {
                file.close();
            }
        };
    }

    @Override
    public DiskFile openToRead(Path file) {
        return files.openToRead(file);
    }

    @Override
    public boolean exists(Path path) {
        return files.exists(path);
    }

    @Override
    public List<Path> list(Path folder) {
        return files.list(folder);
    }

    @Override
    public void createFolders(Path folder) {
        files.createFolders(folder);
    }

    @Override
    public void delete(Path path) {
        announce(Kind.DELETE, path);
        files.delete(path);
    }

    @Override
    public void rename(Path from, Path to) {
        announce(Kind.RENAME, to);
        files.rename(from, to);
    }

    @Override
    public long freeBytes(Path folder) {
        return files.freeBytes(folder);
    }
}
