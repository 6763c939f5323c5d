package angel.node.simulation;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

/** The folders on the owner's machine that are backed up. Backups read the file system itself, so these are real. */
final class SourceFolders implements AutoCloseable {
    /** Each is backed up to the drive's folder of the same name. */
    static final List<String> NAMES = List.of("/Documents", "/Projects");

    private final Path top = attempt(() -> Files.createTempDirectory("angel-sources"));
    /** Of one length in every run, since the list of backups has it. */
    private final Path folders =
            top.resolve("x".repeat(40 - top.getFileName().toString().length()));

    private interface Step<T> {
        T run() throws IOException;
    }

    private static <T> T attempt(Step<T> step) {
        try {
            return step.run();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** The local path for one on the drive. */
    Path local(String path) {
        return folders.resolve(path.substring(1));
    }

    /** For a trace, which is the same in each run of a seed. */
    String withoutLocalPaths(String text) {
        return text.replace(folders.toString(), "~");
    }

    boolean exists(String path) {
        return Files.exists(local(path));
    }

    void write(String path, FileVersion version) {
        attempt(() -> {
            Files.createDirectories(local(path).getParent());
            return Files.setLastModifiedTime(
                    Files.write(local(path), version.bytes()), FileTime.from(version.modified()));
        });
    }

    void move(String from, String to) {
        attempt(() -> Files.createDirectories(local(to).getParent()));
        attempt(() -> Files.move(local(from), local(to)));
    }

    void delete(String path) {
        deleteAll(local(path));
    }

    /** The numbers of the versions in a folder, by their paths on the drive. */
    Map<String, Integer> list(String folder) {
        Map<String, Integer> files = new TreeMap<>();
        if (exists(folder)) {
            for (Path file : allBelow(local(folder))) {
                if (Files.isRegularFile(file)) {
                    files.put(
                            "/" + folders.relativize(file).toString().replace(File.separatorChar, '/'),
                            FileVersion.numberOf(attempt(() -> Files.getLastModifiedTime(file))
                                    .toInstant()));
                }
            }
        }
        return files;
    }

    /** As with the loss of the machine. */
    void loseAll() {
        deleteAll(folders);
    }

    /** Lends the paths to a copy of the world, whose backups name them too. It finds them empty. */
    void lendTo(Runnable copy) {
        Path aside = top.resolve("aside");
        attempt(() -> Files.move(Files.createDirectories(folders), aside));
        copy.run();
        loseAll();
        attempt(() -> Files.move(aside, folders));
    }

    private static List<Path> allBelow(Path folder) {
        return attempt(() -> {
            try (Stream<Path> paths = Files.walk(folder)) {
                return paths.sorted(Comparator.reverseOrder()).toList();
            }
        });
    }

    private static void deleteAll(Path path) {
        if (Files.exists(path)) {
            allBelow(path).forEach(each -> attempt(() -> Files.deleteIfExists(each)));
        }
    }

    @Override
    public void close() {
        deleteAll(top);
    }
}
