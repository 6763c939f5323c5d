package angel.graph.backup;

import angel.base.Failure;
import angel.base.LocalDisk;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * The folder that a restore was told to write into. Links on the way to it are followed; none below it is.
 *
 * @param mustBeKept which files and links in the way are renamed rather than overwritten
 */
record Destination(String folder, Path home, boolean overwrite, Predicate<Path> mustBeKept) {
    /** The folder without links in its path, and whether nothing was in it. */
    record Opened(Path path, Path home, boolean wasEmpty) {}

    /** Creates the folder if need be. */
    Opened open() {
        try {
            Path path = LocalNames.path(folder);
            if (!path.isAbsolute()) {
                throw new InvalidPathException(folder, "Not absolute");
            }
            Path realHome = home.toRealPath();
            Path real = create(path, realHome);
            try (Stream<Path> children = Files.list(real)) {
                return new Opened(real, realHome, children.findAny().isEmpty());
            }
        } catch (IOException e) {
            throw refusal(LocalDisk.why(e));
        } catch (InvalidPathException e) {
            throw refusal("It is not a full path on this system");
        }
    }

    private Path create(Path path, Path realHome) throws IOException {
        Path parent = path.getParent();
        if (parent != null && !Files.exists(path)) {
            Path above = create(parent, realHome);
            Files.createDirectory(path);
            sync(above);
        }
        Path real = path.toRealPath();
        if (real.startsWith(realHome)) {
            throw refusal("It is in Angel's own home, where nothing may lie unencrypted");
        } else if (!Files.isDirectory(real)) {
            throw refusal("A file is in the way");
        }
        return real;
    }

    /** Makes the names in a folder durable. Windows does so by itself, and cannot open a folder. */
    static void sync(Path folder) throws IOException {
        if (Stat.HAS_MODES) {
            try (FileChannel channel = FileChannel.open(folder, StandardOpenOption.READ)) {
                channel.force(true);
            }
        }
    }

    private Failure refusal(String why) {
        return new Failure("Cannot restore into %s (%s): choose another folder with --to."
                .formatted(LocalNames.shown(folder), why));
    }
}
