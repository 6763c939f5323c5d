package angel.node.erasure;

import angel.base.Folders;
import angel.base.LocalDisk;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;

/** The files of a home at one moment, by their paths within it. */
public record Image(Map<Path, ByteBuffer> files) {
    public static Image of(Path home) {
        return Folders.undisturbed(() -> read(home));
    }

    private static Image read(Path home) {
        Map<Path, ByteBuffer> files = new HashMap<>();
        Folders.files(home).stream()
                // It is large, and holds nothing.
                .filter(file -> !file.endsWith("store/reserve"))
                .forEach(file -> files.put(home.relativize(file), ByteBuffer.wrap(new LocalDisk().readAll(file))));
        return new Image(files);
    }

    Image with(Map<Path, ByteBuffer> changed) {
        Map<Path, ByteBuffer> next = new HashMap<>(files);
        changed.forEach(next::replace);
        return new Image(next);
    }

    /** Makes a home, whose node is not running, what it was. */
    public void restore(Path home) {
        try {
            for (Path file : Folders.files(home)) {
                if (!file.endsWith("store/reserve")) {
                    Files.delete(file);
                }
            }
            for (Map.Entry<Path, ByteBuffer> file : files.entrySet()) {
                Path path = home.resolve(file.getKey());
                Files.createDirectories(path.getParent());
                Files.write(path, Bytes.of(file.getValue()));
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
