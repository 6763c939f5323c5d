package angel.targets;

import angel.base.Away;
import angel.base.Disk;
import angel.base.DiskFile;
import angel.base.Failure;
import java.io.File;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A bucket as a disk. A file that is written to is fetched whole, changed here, and uploaded when it is synced. It lists the
 * bucket once, so nothing else may write there while it is open.
 */
final class BucketDisk implements Disk, AutoCloseable {
    private static final int WINDOW_BYTES = 64 << 10;
    private static final int WINDOWS = 64;
    private static final int DOWNLOAD_BYTES = 8 << 20;
    /** S3 refuses a request whose clock is further off than this. */
    private static final Duration SKEW = Duration.ofMinutes(15);

    private record Window(String key, long start) {}

    private final Bucket bucket;
    private final Disk local;
    private final Path root;
    private final NavigableMap<String, Long> sizes;
    private final Map<String, Draft> drafts = new HashMap<>();
    /** Records lie side by side, and a request for each would be slow. */
    private final Map<Window, byte[]> windows = new LinkedHashMap<>(WINDOWS, 1, true);

    private volatile @Nullable String trouble;

    /** Paths below {@code root} stand for the objects. On the local disk, that folder holds the drafts. */
    BucketDisk(Site site, Disk local, Path root) {
        this.bucket = new Bucket(site);
        this.local = local;
        this.root = root;
        try {
            local.list(root).forEach(local::delete);
            sizes = bucket.list();
        } catch (RuntimeException e) {
            bucket.close();
            throw e;
        }
    }

    private String key(Path path) {
        return root.relativize(path).toString().replace(File.separatorChar, '/');
    }

    @Override
    public boolean writesInPlace() {
        return false;
    }

    @Override
    public boolean mayKeepWhatWasWrittenBefore(Instant time) {
        try {
            trouble = bucket.hasOldVersions(
                            key -> key.startsWith("keys/") || key.startsWith("store/packs/"), time.plus(SKEW))
                    ? "its bucket keeps old versions: delete them, or let a lifecycle rule expire them, and run 'angel sync'."
                    : null;
        } catch (Away e) {
            trouble = "it is not known whether its bucket keeps old versions. " + e.getMessage();
        }
        return trouble != null;
    }

    /** Why the last erasure that was asked about is not done here. */
    Optional<String> trouble() {
        return Optional.ofNullable(trouble);
    }

    @Override
    public synchronized DiskFile open(Path path) {
        sizes.putIfAbsent(key(path), 0L);
        return new Handle(key(path));
    }

    @Override
    public synchronized DiskFile openToRead(Path path) {
        if (!sizes.containsKey(key(path))) {
            throw gone(key(path));
        }
        return new Handle(key(path));
    }

    private static Failure gone(String key) {
        return new Failure(
                "The object %s is gone from the bucket: check the bucket's lifecycle rules, then run 'angel check'."
                        .formatted(key));
    }

    @Override
    public synchronized boolean exists(Path path) {
        return sizes.containsKey(key(path)) || !list(path).isEmpty();
    }

    @Override
    public synchronized List<Path> list(Path folder) {
        String prefix = folder.equals(root) ? "" : key(folder) + "/";
        return sizes.subMap(prefix, prefix + Character.MAX_VALUE).keySet().stream()
                .map(key -> key.substring(prefix.length()).split("/", -1)[0])
                // Whoever else has written there may have used any name.
                .map(name -> name.matches("[\\w.-]+") && !name.matches("\\.+") ? name : "other")
                .distinct()
                .map(folder::resolve)
                .sorted()
                .toList();
    }

    @Override
    public void createFolders(Path folder) {}

    @Override
    public synchronized void delete(Path path) {
        String key = key(path);
        if (sizes.containsKey(key)) {
            bucket.delete(key);
            sizes.remove(key);
            forget(key);
        }
    }

    @Override
    public synchronized void replace(Path path, byte[] content) {
        bucket.put(key(path), content);
        sizes.put(key(path), (long) content.length);
        forget(key(path));
    }

    @Override
    public synchronized void rename(Path from, Path to) {
        replace(to, readAll(from));
        delete(from);
    }

    @Override
    public long freeBytes(Path folder) {
        return Long.MAX_VALUE / 2;
    }

    private void forget(String key) {
        windows.keySet().removeIf(window -> window.key.equals(key));
        Optional.ofNullable(drafts.remove(key)).ifPresent(Draft::discard);
    }

    private synchronized long size(String key) {
        return sizes.getOrDefault(key, 0L);
    }

    private synchronized int read(String key, long position, byte[] into, int offset, int length) {
        Draft draft = drafts.get(key);
        if (draft != null) {
            return draft.read(position, into, offset, length);
        }
        int count = (int) Math.max(0, Math.min(length, size(key) - position));
        for (int done = 0; done < count; ) {
            long at = position + done;
            Window window = new Window(key, at - at % WINDOW_BYTES);
            byte[] bytes = windows.get(window);
            if (bytes == null) {
                // To the end of the last window that is needed, where the next record begins.
                long end = Math.min(size(key), (position + count + WINDOW_BYTES - 1) / WINDOW_BYTES * WINDOW_BYTES);
                bytes = download(key, window.start, (int) (end - window.start));
                int last = (bytes.length - 1) / WINDOW_BYTES * WINDOW_BYTES;
                windows.put(new Window(key, window.start + last), Arrays.copyOfRange(bytes, last, bytes.length));
                if (windows.size() > WINDOWS) {
                    windows.remove(windows.keySet().iterator().next());
                }
            }
            int some = (int) Math.min(count - done, window.start + bytes.length - at);
            System.arraycopy(bytes, (int) (at - window.start), into, offset + done, some);
            done += some;
        }
        return count;
    }

    private byte[] download(String key, long from, int length) {
        byte[] bytes = bucket.get(key, from, length).orElseThrow(() -> gone(key));
        if (bytes.length != length) {
            throw new Away(
                    "The bucket has sent another range than was asked for: something else writes there, or its server has a fault.",
                    null);
        }
        return bytes;
    }

    private Draft draft(String key) {
        Draft draft = drafts.get(key);
        if (draft == null) {
            local.createFolders(root);
            draft = new Draft(local, key.endsWith(".pack") ? root.resolve(key.replace('/', '-')) : null);
            try {
                for (long at = 0; at < size(key); at += DOWNLOAD_BYTES) {
                    draft.write(at, download(key, at, (int) Math.min(DOWNLOAD_BYTES, size(key) - at)));
                }
            } catch (RuntimeException e) {
                draft.discard();
                throw e;
            }
            drafts.put(key, draft);
        }
        return draft;
    }

    private final class Handle implements DiskFile {
        private final String key;

        Handle(String key) {
            this.key = key;
        }

        @Override
        public int read(long position, byte[] into, int offset, int length) {
            return BucketDisk.this.read(key, position, into, offset, length);
        }

        @Override
        public void write(long position, byte[] bytes) {
            synchronized (BucketDisk.this) {
                draft(key).write(position, bytes);
                sizes.merge(key, position + bytes.length, Math::max);
            }
        }

        @Override
        public long size() {
            return BucketDisk.this.size(key);
        }

        @Override
        public void truncate(long size) {
            synchronized (BucketDisk.this) {
                if (size < size()) {
                    draft(key).truncate(size);
                    sizes.put(key, size);
                }
            }
        }

        @Override
        public void sync() {
            synchronized (BucketDisk.this) {
                Draft draft = drafts.get(key);
                if (draft != null) {
                    draft.upload(bucket, key);
                    forget(key);
                }
            }
        }

        @Override
        public void close() {}
    }

    /** Drops what was not synced. */
    @Override
    public synchronized void close() {
        try (bucket) {
            List.copyOf(drafts.keySet()).forEach(this::forget);
        }
    }
}
