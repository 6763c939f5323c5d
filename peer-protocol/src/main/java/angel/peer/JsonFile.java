package angel.peer;

import static java.nio.charset.StandardCharsets.UTF_8;

import angel.base.Disk;
import angel.base.Failure;
import angel.base.Malformed;
import java.nio.file.Path;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A small file in the home that holds one record as {@link SavedJson}, and is replaced in one step. */
public final class JsonFile<T> {
    private static final Logger LOG = LoggerFactory.getLogger(JsonFile.class);

    private final Disk disk;
    private final Path path;
    private final Class<T> type;

    public JsonFile(Disk disk, Path path, Class<T> type) {
        this.disk = disk;
        this.path = path;
        this.type = type;
    }

    /** Empty if the file is missing. */
    public Optional<T> read() {
        return text().map(this::parse);
    }

    /** For what a node can do without: empty also if it is damaged or cannot be read. A newer version is still refused. */
    public Optional<T> readHint() {
        Optional<String> text;
        try {
            text = text();
        } catch (Failure e) {
            return lost();
        }
        try {
            return text.map(this::parse);
        } catch (Malformed e) {
            return lost();
        }
    }

    private Optional<T> lost() {
        LOG.warn("{} is damaged, and will be written anew.", path.getFileName());
        return Optional.empty();
    }

    public void write(T value) {
        disk.replace(path, SavedJson.format(value).getBytes(UTF_8));
    }

    private Optional<String> text() {
        return disk.exists(path) ? Optional.of(new String(disk.readAll(path), UTF_8)) : Optional.empty();
    }

    private T parse(String text) {
        try {
            return SavedJson.parse(text, type, path.toString());
        } catch (Malformed e) {
            throw new Malformed("%s is damaged: delete it, and Angel will write it anew.".formatted(path), e);
        }
    }
}
