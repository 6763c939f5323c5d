package angel.admin;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.OutputStream;
import java.net.HttpURLConnection;
import java.time.Instant;
import java.time.temporal.ChronoUnit;

/** The JSON of the API and of {@code --json}. */
public final class Json {
    // Later releases add fields.
    static final ObjectMapper MAPPER = new ObjectMapper().disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES);

    /** The answer to a request that failed. */
    public record Problem(String error) {}

    private Json() {}

    public static String format(Object value) {
        try {
            return MAPPER.writeValueAsString(value);
        } catch (JsonProcessingException e) {
            throw new IllegalStateException("A value has no JSON form.", e);
        }
    }

    /** Sends a value as the body of a request that is otherwise ready. */
    public static void send(Object value, HttpURLConnection http) throws IOException {
        byte[] body = format(value).getBytes(UTF_8);
        http.setRequestProperty("Content-Type", "application/json");
        http.setDoOutput(true);
        // Also keeps the client from silently sending a request twice.
        http.setFixedLengthStreamingMode(body.length);
        try (OutputStream out = http.getOutputStream()) {
            out.write(body);
        }
    }

    /** ISO 8601 in UTC, to the second. */
    public static String time(Instant instant) {
        return instant.truncatedTo(ChronoUnit.SECONDS).toString();
    }
}
