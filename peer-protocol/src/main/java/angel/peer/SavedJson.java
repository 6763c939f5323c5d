package angel.peer;

import angel.base.Failure;
import angel.base.Malformed;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;

/** One record as a JSON object with a format version, for a file or a note in the tree. */
public final class SavedJson {
    private static final int VERSION = 1;
    private static final ObjectMapper JSON = new ObjectMapper()
            .enable(DeserializationFeature.FAIL_ON_MISSING_CREATOR_PROPERTIES)
            .disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES);

    private SavedJson() {}

    public static String format(Object value) {
        ObjectNode json = JSON.createObjectNode().put("version", VERSION);
        return json.<ObjectNode>setAll(JSON.<ObjectNode>valueToTree(value)).toPrettyString() + "\n";
    }

    /** Damage is a {@link Malformed}. A newer version is not, so that no caller mends it. */
    public static <T> T parse(String text, Class<T> type, String what) {
        try {
            JsonNode json = JSON.readTree(text);
            JsonNode version = json.path("version");
            if (!version.isInt() || version.intValue() < VERSION) {
                throw new Malformed(what + " is damaged: it has no format version.");
            } else if (version.intValue() > VERSION) {
                throw new Failure(what + " was written by a newer Angel: update Angel.");
            }
            return JSON.treeToValue(json, type);
        } catch (JsonProcessingException e) {
            throw new Malformed(what + " is damaged.", e);
        }
    }
}
