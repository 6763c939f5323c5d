package angel.peer;

import static java.nio.charset.StandardCharsets.UTF_8;

import angel.base.Disk;
import angel.base.Failure;
import angel.base.Malformed;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.nio.file.Path;
import java.util.Optional;

/** A small, versioned JSON file in the home that holds one record, and is replaced in one step. */
public final class JsonFile<T> {
    private static final int VERSION = 1;
    private static final ObjectMapper JSON = new ObjectMapper()
            .enable(DeserializationFeature.FAIL_ON_MISSING_CREATOR_PROPERTIES)
            .disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES);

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
        return disk.exists(path) ? Optional.of(parse(new String(disk.readAll(path), UTF_8))) : Optional.empty();
    }

    public void write(T value) {
        disk.replace(path, format(value).getBytes(UTF_8));
    }

    T parse(String text) {
        try {
            JsonNode json = JSON.readTree(text);
            if (json.path("version").asInt() > VERSION) {
                throw new Failure("%s was written by a newer Angel: update Angel.".formatted(path));
            }
            if (!json.isObject()) {
                throw damaged(new IllegalArgumentException("Not a JSON object."));
            }
            return JSON.treeToValue(json, type);
        } catch (JsonProcessingException e) {
            throw damaged(e);
        }
    }

    private Malformed damaged(Exception cause) {
        return new Malformed("%s is damaged: delete it, and Angel will write it anew.".formatted(path), cause);
    }

    String format(T value) {
        ObjectNode json = JSON.createObjectNode().put("version", VERSION);
        return json.<ObjectNode>setAll(JSON.<ObjectNode>valueToTree(value)).toPrettyString() + "\n";
    }
}
