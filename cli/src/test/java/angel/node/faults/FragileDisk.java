package angel.node.faults;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;

import angel.base.Disk;
import angel.base.DiskFile;
import angel.base.DiskFull;
import angel.base.Failure;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import java.util.random.RandomGenerator;

/**
 * A disk in memory that keeps only what {@link Disk} promises when the power goes. Until a file is synced, each sector of each
 * write may or may not have reached it, in any order. A deletion lasts only once its folder has been synced for another reason.
 */
final class FragileDisk implements Disk {
    private static final int SECTOR_BYTES = 512;

    /** What becomes of the writes that were not synced. */
    enum Cut {
        ALL_LOST,
        /** As when only the process dies. */
        ALL_KEPT,
        /** Each is lost, kept or torn. */
        AT_RANDOM
    }

    /** Told of each step before it is taken. It may throw, and the step then fails. */
    interface Watcher {
        void before(String step, boolean takesSpace);
    }

    /** A write, or without bytes a truncation. */
    private static final class Change {
        private final int position;
        private final byte[] bytes;

        Change(int position, byte[] bytes) {
            this.position = position;
            this.bytes = bytes;
        }

        /** Never changes {@code content}, which images share. */
        byte[] appliedTo(byte[] content, IntPredicate isSectorKept) {
            if (bytes == null) {
                return Arrays.copyOf(content, Math.min(position, content.length));
            }
            byte[] next = Arrays.copyOf(content, Math.max(content.length, position + bytes.length));
            for (int at = position, end; at < position + bytes.length; at = end) {
                end = Math.min(position + bytes.length, (at / SECTOR_BYTES + 1) * SECTOR_BYTES);
                if (isSectorKept.test(at / SECTOR_BYTES)) {
                    System.arraycopy(bytes, at - position, next, at, end - at);
                }
            }
            return next;
        }
    }

    private static final class Inode {
        private final List<Change> unsynced = new ArrayList<>();
        private byte[] durable;
        private byte[] seen;

        /** Whether a sync has failed, after which Linux no longer writes what it had in its cache. */
        private boolean hasLostWrites;

        Inode(byte[] content) {
            durable = content;
            seen = content;
        }

        void change(Change change) {
            unsynced.add(change);
            seen = change.appliedTo(seen, sector -> true);
        }

        void sync() {
            durable = hasLostWrites ? after(Cut.ALL_KEPT, null) : seen;
            unsynced.clear();
        }

        byte[] after(Cut cut, RandomGenerator random) {
            if (cut == Cut.ALL_KEPT && !hasLostWrites) {
                return seen;
            }
            byte[] content = durable;
            for (Change change : unsynced) {
                int fate = cut == Cut.ALL_LOST ? 0 : cut == Cut.ALL_KEPT ? 1 : random.nextInt(3);
                content = fate == 0 ? content : change.appliedTo(content, sector -> fate == 1 || random.nextBoolean());
            }
            return content;
        }
    }

    private final NavigableMap<Path, Inode> files = new TreeMap<>();
    private final Map<Path, Inode> deletedLately = new TreeMap<>();
    private Watcher watcher = (step, takesSpace) -> {};
    private Predicate<Path> ignoresSyncs = path -> false;
    private boolean isFull;

    void watch(Watcher next) {
        watcher = next;
    }

    /** As if the product had no sync for those files. */
    void ignoreSyncsOf(Predicate<Path> paths) {
        ignoresSyncs = paths;
    }

    void setFull(boolean full) {
        isFull = full;
    }

    /** What a machine finds on this disk after the power has come back. */
    FragileDisk after(Cut cut, RandomGenerator random) {
        FragileDisk image = new FragileDisk();
        deletedLately.forEach((path, inode) -> {
            if (cut == Cut.ALL_LOST || (cut == Cut.AT_RANDOM && random.nextBoolean())) {
                image.files.put(path, new Inode(inode.after(cut, random)));
            }
        });
        files.forEach((path, inode) -> image.files.put(path, new Inode(inode.after(cut, random))));
        return image;
    }

    FragileDisk copy() {
        return after(Cut.ALL_KEPT, null);
    }

    List<Path> files() {
        return List.copyOf(files.keySet());
    }

    /** Puts other bytes into a file, behind the product's back. */
    void overwrite(Path path, byte[] content) {
        files.put(path, new Inode(content));
    }

    boolean has(byte[] stretch) {
        String wanted = new String(stretch, ISO_8859_1);
        return files.values().stream().anyMatch(inode -> new String(inode.seen, ISO_8859_1).contains(wanted));
    }

    private void step(String what, Path path, boolean takesSpace) {
        watcher.before(what + " " + path, takesSpace);
        if (isFull && takesSpace) {
            throw new DiskFull(path.getParent());
        }
    }

    private void syncFolderOf(Path path) {
        deletedLately.keySet().removeIf(other -> other.getParent().equals(path.getParent()));
    }

    @Override
    public DiskFile open(Path path) {
        if (!files.containsKey(path)) {
            step("create", path, true);
            files.put(path, new Inode(new byte[0]));
            syncFolderOf(path);
        }
        return new OpenFile(path, files.get(path));
    }

    @Override
    public DiskFile openToRead(Path path) {
        if (!files.containsKey(path)) {
            throw new Failure("Cannot open %s (no such file or folder): check the path.".formatted(path));
        }
        return open(path);
    }

    @Override
    public boolean isReal() {
        return false;
    }

    @Override
    public Optional<String> nameForH2(Path file) {
        return Optional.of(H2OnDisk.name(this, file));
    }

    @Override
    public boolean exists(Path path) {
        return files.containsKey(path) || !list(path).isEmpty();
    }

    @Override
    public List<Path> list(Path folder) {
        return files.keySet().stream()
                .filter(file -> file.getNameCount() > folder.getNameCount() && file.startsWith(folder))
                .map(file -> folder.resolve(file.getName(folder.getNameCount())))
                .distinct()
                .sorted()
                .toList();
    }

    @Override
    public void createFolders(Path folder) {}

    @Override
    public void delete(Path path) {
        if (files.containsKey(path)) {
            step("delete", path, false);
            deletedLately.put(path, files.remove(path));
        }
    }

    @Override
    public void rename(Path from, Path to) {
        step("rename to", to, false);
        files.put(to, requireNonNull(files.remove(from)));
        syncFolderOf(to);
    }

    @Override
    public long freeBytes(Path folder) {
        return isFull ? 0 : 1L << 40;
    }

    private final class OpenFile implements DiskFile {
        private final Path path;
        private final Inode inode;

        OpenFile(Path path, Inode inode) {
            this.path = path;
            this.inode = inode;
        }

        @Override
        public int read(long position, byte[] into, int offset, int length) {
            int count = (int) Math.max(0, Math.min(length, size() - position));
            System.arraycopy(inode.seen, (int) Math.min(position, size()), into, offset, count);
            return count;
        }

        @Override
        public void write(long position, byte[] bytes) {
            try {
                step("write at %d of".formatted(position), path, position + bytes.length > size());
            } catch (Failure e) {
                inode.change(new Change((int) position, Arrays.copyOf(bytes, bytes.length / 2)));
                throw e;
            }
            inode.change(new Change((int) position, bytes.clone()));
        }

        @Override
        public long size() {
            return inode.seen.length;
        }

        @Override
        public void truncate(long size) {
            if (size < size()) {
                step("truncate", path, false);
                inode.change(new Change((int) size, null));
            }
        }

        @Override
        public void sync() {
            try {
                step("sync", path, false);
            } catch (Failure e) {
                inode.hasLostWrites |= inode.unsynced.removeIf(change -> change.bytes != null);
                throw e;
            }
            if (!ignoresSyncs.test(path)) {
                inode.sync();
            }
        }

        @Override
        public void close() {}
    }
}
