package angel.peer;

import angel.base.Failure;
import angel.base.Malformed;
import angel.base.Times;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.lang.reflect.AnnotatedParameterizedType;
import java.lang.reflect.AnnotatedType;
import java.lang.reflect.RecordComponent;
import java.time.DateTimeException;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/** One record as a JSON object with a format version, for a file or a note in the tree. */
public final class SavedJson {
    private static final int VERSION = 1;
    private static final ObjectMapper JSON =
            new ObjectMapper().disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES);

    /** A record that takes more to be sound than fields of the right types. */
    public interface Checked {
        /** Throws a {@link Failure}, or what the JDK's parsers throw, if using it would. */
        void check();
    }

    private SavedJson() {}

    public static void require(boolean isSound) {
        if (!isSound) {
            throw new Malformed("A value is out of range.");
        }
    }

    /** For times since 1970, and spans. */
    public static void requireSeconds(long... values) {
        require(LongStream.of(values).allMatch(seconds -> seconds >= 0 && seconds <= Times.LAST_SECOND));
    }

    public static String format(Object value) {
        ObjectNode json = JSON.createObjectNode().put("version", VERSION);
        return json.<ObjectNode>setAll(JSON.<ObjectNode>valueToTree(value)).toPrettyString() + "\n";
    }

    /** Damage is a {@link Malformed}. A newer version is not, so that no caller mends it. */
    public static <T> T parse(String text, Class<T> type, String what) {
        JsonNode json;
        try {
            json = JSON.readTree(text);
        } catch (JsonProcessingException e) {
            throw damaged(what, e);
        }
        JsonNode version = json.path("version");
        if (version.isInt() && version.intValue() > VERSION) {
            throw new Failure(what + " was written by a newer Angel: update Angel.");
        }
        try {
            require(version.isInt() && version.intValue() == VERSION);
            requireFields(json, type);
            T value = JSON.treeToValue(json, type);
            if (value instanceof Checked checked) {
                checked.check();
            }
            return value;
        } catch (JsonProcessingException | Failure | IllegalArgumentException | DateTimeException e) {
            throw damaged(what, e);
        }
    }

    private static Malformed damaged(String what, Exception cause) {
        return new Malformed(what + " is damaged.", cause);
    }

    private static void requireFields(JsonNode json, Class<?> record) {
        for (RecordComponent field : record.getRecordComponents()) {
            requireValue(json.path(field.getName()), field.getAnnotatedType());
        }
    }

    /** Jackson would put a null anywhere, and the code relies on there being none but where it says so. There a field may be missing too, as in the file of an earlier release. */
    private static void requireValue(JsonNode json, AnnotatedType type) {
        if (json.isNull() || json.isMissingNode()) {
            require(type.isAnnotationPresent(Nullable.class));
        } else if (type instanceof AnnotatedParameterizedType listOrMap) {
            AnnotatedType[] arguments = listOrMap.getAnnotatedActualTypeArguments();
            json.forEach(element -> requireValue(element, arguments[arguments.length - 1]));
        } else if (type.getType() instanceof Class<?> record && record.isRecord()) {
            requireFields(json, record);
        }
    }
}
