package angel.base;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;

/** The operating system's files. */
public final class LocalDisk implements Disk {
    // The JDK keeps, for each thread, a native buffer as large as its largest transfer.
    private static final int TRANSFER_BYTES = 256 << 10;

    @Override
    public DiskFile open(Path file) {
        return attempt("open", file, () -> {
            boolean isNew = !Files.exists(file);
            FileChannel channel = FileChannel.open(file, Set.of(CREATE, READ, WRITE), ownerOnly(file, "rw-------"));
            if (isNew) {
                try {
                    syncParent(file);
                } catch (IOException e) {
                    channel.close();
                    throw e;
                }
            }
            return new OpenFile(file, channel);
        });
    }

    @Override
    public DiskFile openToRead(Path file) {
        return attempt("open", file, () -> new OpenFile(file, FileChannel.open(file, READ)));
    }

    @Override
    public boolean exists(Path path) {
        return Files.exists(path) || (!Files.notExists(path) && existsAfterAll(path));
    }

    /** A disk that cannot tell must not pass for one that lacks a file, or a node would carry on as if it never had that. */
    private static boolean existsAfterAll(Path path) {
        try {
            Files.readAttributes(path, BasicFileAttributes.class);
            return true;
        } catch (IOException e) {
            // Below a file, or in a folder that is closed to this user, the error of the next step says more.
            if (e instanceof NoSuchFileException
                    || e instanceof AccessDeniedException
                    || !Files.isDirectory(parentOf(path))) {
                return false;
            }
            throw failure("read", path, e);
        }
    }

    @Override
    public List<Path> list(Path folder) {
        if (!exists(folder)) {
            return List.of();
        }
        return attempt("list", folder, () -> {
            try (Stream<Path> children = Files.list(folder)) {
                return children.sorted().toList();
            }
        });
    }

    @Override
    public void createFolders(Path folder) {
        if (Files.isDirectory(folder)) {
            return;
        }
        createFolders(parentOf(folder));
        run("create the folder", folder, () -> {
            Files.createDirectories(folder, ownerOnly(folder, "rwx------"));
            syncParent(folder);
        });
    }

    @Override
    public void delete(Path path) {
        run("delete", path, () -> Files.deleteIfExists(path));
    }

    @Override
    public void rename(Path from, Path to) {
        run("replace", to, () -> {
            Files.move(from, to, StandardCopyOption.ATOMIC_MOVE);
            syncParent(to);
        });
    }

    @Override
    public long freeBytes(Path folder) {
        // The system gives 0 for a folder that is missing, which would read as a full disk.
        Path existing = folder.toAbsolutePath();
        while (!Files.exists(existing) && existing.getParent() != null) {
            existing = parentOf(existing);
        }
        return existing.toFile().getUsableSpace();
    }

    @Override
    public Set<String> devicesHolding(Path path) {
        return attempt("read", path, () -> StorageDevices.SYSTEM.holding(path));
    }

    private static boolean isPosix(Path path) {
        return path.getFileSystem().supportedFileAttributeViews().contains("posix");
    }

    private static FileAttribute<?>[] ownerOnly(Path path, String permissions) {
        return isPosix(path)
                ? new FileAttribute<?>[] {
                    PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString(permissions))
                }
                : new FileAttribute<?>[0];
    }

    private static Path parentOf(Path path) {
        return Objects.requireNonNullElse(path.toAbsolutePath().getParent(), path);
    }

    private static void syncParent(Path path) throws IOException {
        // Windows can neither open a folder nor needs to: NTFS journals names.
        if (isPosix(path)) {
            try (FileChannel folder = FileChannel.open(parentOf(path), READ)) {
                folder.force(true);
            }
        }
    }

    private interface Query<T> {
        T get() throws IOException;
    }

    private interface Step {
        void run() throws IOException;
    }

    private static void run(String action, Path path, Step step) {
        try {
            step.run();
        } catch (IOException e) {
            throw failure(action, path, e);
        }
    }

    private static <T> T attempt(String action, Path path, Query<T> query) {
        try {
            return query.get();
        } catch (IOException e) {
            throw failure(action, path, e);
        }
    }

    /** Words an I/O error for the user. */
    public static Failure failure(String action, Path path, IOException cause) {
        String reason = why(cause);
        // Java gives no error number, and the text may be translated, so the disk is asked as well.
        java.io.File folder = parentOf(path).toFile();
        if (reason.contains("No space left")
                || reason.contains("quota exceeded")
                || (folder.getTotalSpace() > 0 && folder.getUsableSpace() == 0 && folder.canWrite())) {
            return new DiskFull(parentOf(path));
        }

        return new Failure(
                "Cannot %s %s (%s): check the path, its permissions and the disk.".formatted(action, path, reason),
                cause);
    }

    /** Its cause in a few words, without the path. */
    public static String why(IOException cause) {
        if (cause instanceof AccessDeniedException) {
            return "Permission denied";
        } else if (cause instanceof NoSuchFileException) {
            return "No such file or folder";
        } else if (cause instanceof FileAlreadyExistsException) {
            return "Something else is in its place";
        }
        return Objects.requireNonNullElse(
                cause instanceof FileSystemException refusal ? refusal.getReason() : cause.getMessage(),
                cause.getClass().getSimpleName());
    }

    private record OpenFile(Path path, FileChannel channel) implements DiskFile {
        @Override
        public int read(long position, byte[] into, int offset, int length) {
            return attempt("read", path, () -> {
                int done = 0;
                while (done < length) {
                    int slice = Math.min(TRANSFER_BYTES, length - done);
                    int read = channel.read(ByteBuffer.wrap(into, offset + done, slice), position + done);
                    if (read < 0) {
                        break;
                    }
                    done += read;
                }
                return done;
            });
        }

        @Override
        public void write(long position, byte[] bytes) {
            run("write", path, () -> {
                int done = 0;
                while (done < bytes.length) {
                    int slice = Math.min(TRANSFER_BYTES, bytes.length - done);
                    done += channel.write(ByteBuffer.wrap(bytes, done, slice), position + done);
                }
            });
        }

        @Override
        public long size() {
            return attempt("read", path, channel::size);
        }

        @Override
        public void truncate(long size) {
            run("shorten", path, () -> channel.truncate(size));
        }

        @Override
        public void sync() {
            run("flush", path, () -> channel.force(false));
        }

        @Override
        public void close() {
            run("close", path, channel::close);
        }
    }
}
