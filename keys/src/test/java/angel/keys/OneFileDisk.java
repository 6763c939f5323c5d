package angel.keys;

import angel.base.Disk;
import angel.base.DiskFile;
import angel.base.DiskFull;
import angel.base.Failure;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;

/** A disk of one file in memory, whose process can be killed and whose power can be cut. */
final class OneFileDisk implements Disk, DiskFile {
    static final class Killed extends RuntimeException {}

    byte[] cached = new byte[0];
    int stepsUntilKilled = Integer.MAX_VALUE;
    int capacity = Integer.MAX_VALUE;
    int openFiles;
    final Set<Long> unreadable = new HashSet<>();

    private byte[] durable = new byte[0];

    /** Each page with changes that were not synced ends up old, new or garbled. */
    void cutPower(Random random) {
        byte[] old = Arrays.copyOf(durable, cached.length);
        for (int page = 0; page < cached.length; page += 4096) {
            int end = Math.min(page + 4096, cached.length);
            if (!Arrays.equals(old, page, end, cached, page, end)) {
                switch (random.nextInt(3)) {
                    case 0 -> System.arraycopy(old, page, cached, page, end - page);
                    case 1 -> Arrays.fill(cached, page + random.nextInt(end - page), end, (byte) 0xff);
                    default -> {}
                }
            }
        }
        durable = cached.clone();
    }

    @Override
    public DiskFile open(Path file) {
        openFiles++;
        return this;
    }

    @Override
    public boolean exists(Path path) {
        return cached.length > 0;
    }

    @Override
    public int read(long position, byte[] into, int offset, int length) {
        if (unreadable.contains(position)) {
            throw new Failure("Bad sector.");
        }
        int count = Math.max(0, Math.min(length, cached.length - (int) position));
        System.arraycopy(cached, Math.min((int) position, cached.length), into, offset, count);
        return count;
    }

    @Override
    public void write(long position, byte[] bytes) {
        step();
        if (position + bytes.length > capacity) {
            throw new DiskFull(Path.of("memory"));
        }
        cached = Arrays.copyOf(cached, Math.max(cached.length, (int) position + bytes.length));
        System.arraycopy(bytes, 0, cached, (int) position, bytes.length);
        unreadable.remove(position);
    }

    @Override
    public long size() {
        return cached.length;
    }

    @Override
    public void sync() {
        step();
        durable = cached.clone();
    }

    @Override
    public void close() {
        openFiles--;
    }

    private void step() {
        if (stepsUntilKilled-- <= 0) {
            throw new Killed();
        }
    }

    @Override
    public void truncate(long size) {
        throw new UnsupportedOperationException();
    }

    @Override
    public List<Path> list(Path folder) {
        throw new UnsupportedOperationException();
    }

    @Override
    public void createFolders(Path folder) {
        throw new UnsupportedOperationException();
    }

    @Override
    public void delete(Path path) {
        throw new UnsupportedOperationException();
    }

    @Override
    public void rename(Path from, Path to) {
        throw new UnsupportedOperationException();
    }

    @Override
    public long freeBytes(Path folder) {
        throw new UnsupportedOperationException();
    }
}
