package angel.node.faults;

import angel.base.Disk;
import angel.base.DiskFile;
import angel.base.DiskFull;
import angel.base.Failure;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.channels.FileLock;
import java.nio.file.Path;
import org.h2.store.fs.FakeFileChannel;
import org.h2.store.fs.FileBaseDefault;
import org.h2.store.fs.FilePath;
import org.h2.store.fs.FilePathWrapper;

/** Lets H2 keep its file on a {@link Disk}, so that its writes meet the same faults as the product's own. */
public final class H2OnDisk extends FilePathWrapper {
    private static final String SCHEME = "disk";

    /** H2 knows a file only by its name, and opens it on the thread that asked for the name. */
    private static final ThreadLocal<Disk> LAST_NAMED = new ThreadLocal<>();

    static {
        FilePath.register(new H2OnDisk());
    }

    static String name(Disk disk, Path file) {
        LAST_NAMED.set(disk);
        return SCHEME + ":" + file;
    }

    @Override
    public String getScheme() {
        return SCHEME;
    }

    @Override
    public boolean exists() {
        return true;
    }

    @Override
    public boolean canWrite() {
        return true;
    }

    @Override
    public FileChannel open(String mode) {
        return new Channel(LAST_NAMED.get().open(Path.of(name.substring(SCHEME.length() + 1))));
    }

    private static final class Channel extends FileBaseDefault {
        private final DiskFile file;

        Channel(DiskFile file) {
            this.file = file;
        }

        @Override
        public synchronized int read(ByteBuffer into, long position) {
            byte[] bytes = new byte[into.remaining()];
            int count = file.read(position, bytes, 0, bytes.length);
            into.put(bytes, 0, count);
            return count == 0 && bytes.length > 0 ? -1 : count;
        }

        @Override
        public synchronized int write(ByteBuffer from, long position) throws IOException {
            byte[] bytes = new byte[from.remaining()];
            from.get(bytes);
            attempt(() -> file.write(position, bytes));
            return bytes.length;
        }

        @Override
        public long size() {
            return file.size();
        }

        @Override
        protected void implTruncate(long size) throws IOException {
            attempt(() -> file.truncate(size));
        }

        @Override
        public void force(boolean metadata) throws IOException {
            attempt(file::sync);
        }

        @Override
        public FileLock tryLock(long position, long size, boolean shared) {
            return new FileLock(FakeFileChannel.INSTANCE, position, size, shared) {
                @Override
                public boolean isValid() {
                    return true;
                }

                @Override
                public void release() {}
            };
        }

        private static void attempt(Runnable step) throws IOException {
            try {
                step.run();
            } catch (Failure e) {
                throw new IOException(e instanceof DiskFull ? "No space left on device" : "Input/output error", e);
            }
        }
    }
}
