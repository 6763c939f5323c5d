package angel.targets;

import static java.util.Objects.requireNonNull;

import angel.base.Disk;
import angel.base.DiskFile;
import java.nio.file.Path;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** An object of a bucket while it is being changed. A pack lies in a file meanwhile. All else stays in memory, since it may be an envelope. */
final class Draft {
    private final Disk disk;
    private final @Nullable Path path;
    private final @Nullable DiskFile file;
    private byte[] bytes = new byte[0];

    Draft(Disk disk, @Nullable Path path) {
        this.disk = disk;
        this.path = path;
        this.file = path == null ? null : disk.open(path);
    }

    int read(long position, byte[] into, int offset, int length) {
        if (file != null) {
            return file.read(position, into, offset, length);
        }
        int count = (int) Math.max(0, Math.min(length, bytes.length - position));
        System.arraycopy(bytes, (int) Math.min(position, bytes.length), into, offset, count);
        return count;
    }

    void write(long position, byte[] more) {
        if (file != null) {
            file.write(position, more);
        } else {
            bytes = Arrays.copyOf(bytes, Math.max(bytes.length, Math.toIntExact(position + more.length)));
            System.arraycopy(more, 0, bytes, (int) position, more.length);
        }
    }

    void truncate(long size) {
        if (file != null) {
            file.truncate(size);
        } else {
            bytes = Arrays.copyOf(bytes, (int) size);
        }
    }

    void upload(Bucket bucket, String key) {
        if (path != null) {
            bucket.put(key, path);
        } else {
            bucket.put(key, bytes);
        }
    }

    void discard() {
        if (file != null) {
            file.close();
            disk.delete(requireNonNull(path));
        }
    }
}
