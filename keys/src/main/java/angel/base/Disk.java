package angel.base;

import static java.util.Objects.requireNonNull;

import java.nio.file.Path;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * The storage that a node's data goes to, passed in so that tests can fill it or cut its power. Every method throws
 * {@link DiskFull} or another {@link Failure} when the disk does not do as asked.
 */
public interface Disk {
    /** Ends the name of what {@link #replace} leaves behind when a crash cuts it short. */
    String UNFINISHED = ".next";

    /** Opens a file, creating it if need be. A new file's name is durable when this returns. */
    DiskFile open(Path file);

    /** Opens a file that is there, without asking to write to it. */
    default DiskFile openToRead(Path file) {
        return open(file);
    }

    /** Whether other code can open this disk's paths as ordinary files. */
    default boolean isReal() {
        return true;
    }

    /** What H2 must be told to reach a file of this disk. Without that, it keeps its index in memory. */
    default Optional<String> nameForH2(Path file) {
        return isReal() ? Optional.of(file.toAbsolutePath().toString()) : Optional.empty();
    }

    /** If not, changing any part of a file costs as much as writing all of it. */
    default boolean writesInPlace() {
        return true;
    }

    /** Whether what was written before a time may still be had from it, though it has been overwritten or deleted. */
    default boolean mayKeepWhatWasWrittenBefore(Instant time) {
        return false;
    }

    /** Names the storage devices that hold a path which exists. Two paths with one in common fail together. Empty if that is not known. */
    default Set<String> devicesHolding(Path path) {
        return Set.of();
    }

    boolean exists(Path path);

    /** What a folder holds, sorted by name; nothing if it is missing. */
    List<Path> list(Path folder);

    /** Creates a folder and its parents, durably, for this user alone. */
    void createFolders(Path folder);

    /** Removes a file or an empty folder, if it is there. */
    void delete(Path path);

    /** Renames in one durable step, replacing the target. */
    void rename(Path from, Path to);

    /** For a folder that is missing, the room where it would be made. */
    long freeBytes(Path folder);

    default byte[] readAll(Path file) {
        try (DiskFile opened = openToRead(file)) {
            byte[] bytes = new byte[Math.toIntExact(opened.size())];
            return Arrays.copyOf(bytes, opened.read(0, bytes, 0, bytes.length));
        }
    }

    /** Lists a folder that {@link #replace} fills, and deletes what a crash left of a replacement. None may be under way. */
    default List<Path> listFinished(Path folder) {
        Map<Boolean, List<Path>> files = list(folder).stream()
                .collect(Collectors.partitioningBy(file -> file.toString().endsWith(UNFINISHED)));
        requireNonNull(files.get(true)).forEach(this::delete);
        return requireNonNull(files.get(false));
    }

    /** Replaces a small file so that a crash leaves either the old content or the new. */
    default void replace(Path file, byte[] content) {
        Path next = file.resolveSibling(file.getFileName() + UNFINISHED);
        try (DiskFile opened = open(next)) {
            opened.truncate(0);
            opened.write(0, content);
            opened.sync();
        }
        rename(next, file);
    }
}
