package angel.targets;

import angel.base.Disk;
import angel.base.DiskFile;
import angel.base.Failure;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Supplier;

/**
 * A disk that may be unplugged at any moment. Its folder then looks empty, so whatever would take that for loss, or would write
 * into the bare mount point, throws {@link Away} instead.
 *
 * @param requireThere throws that if it is so
 * @param requireAlive the same, after an error, and at a higher cost
 */
record RemovableDisk(Disk disk, Runnable requireThere, Runnable requireAlive) implements Disk {
    private <T> T attempt(Supplier<T> step) {
        try {
            return step.get();
        } catch (Failure e) {
            requireAlive.run();
            throw e;
        }
    }

    private void run(Runnable step) {
        attempt(() -> {
            step.run();
            return true;
        });
    }

    private void change(Runnable step) {
        requireThere.run();
        run(step);
    }

    @Override
    public DiskFile open(Path path) {
        requireThere.run();
        return new Handle(this, attempt(() -> disk.open(path)));
    }

    @Override
    public DiskFile openToRead(Path path) {
        return new Handle(this, attempt(() -> disk.openToRead(path)));
    }

    @Override
    public boolean isReal() {
        return disk.isReal();
    }

    @Override
    public boolean exists(Path path) {
        boolean exists = disk.exists(path);
        if (!exists) {
            requireThere.run();
        }
        return exists;
    }

    @Override
    public List<Path> list(Path folder) {
        List<Path> children = attempt(() -> disk.list(folder));
        requireThere.run();
        return children;
    }

    @Override
    public void createFolders(Path folder) {
        change(() -> disk.createFolders(folder));
    }

    @Override
    public void delete(Path path) {
        change(() -> disk.delete(path));
    }

    @Override
    public void rename(Path from, Path to) {
        change(() -> disk.rename(from, to));
    }

    @Override
    public long freeBytes(Path folder) {
        long free = disk.freeBytes(folder);
        if (free == 0 || !disk.exists(folder)) {
            requireThere.run();
        }
        return free;
    }

    private record Handle(RemovableDisk disk, DiskFile file) implements DiskFile {
        @Override
        public int read(long position, byte[] into, int offset, int length) {
            return disk.attempt(() -> file.read(position, into, offset, length));
        }

        @Override
        public void write(long position, byte[] bytes) {
            disk.run(() -> file.write(position, bytes));
        }

        @Override
        public long size() {
            return disk.attempt(file::size);
        }

        @Override
        public void truncate(long size) {
            disk.run(() -> file.truncate(size));
        }

        @Override
        public void sync() {
            disk.run(file::sync);
        }

        @Override
        public void close() {
            file.close();
        }
    }
}
