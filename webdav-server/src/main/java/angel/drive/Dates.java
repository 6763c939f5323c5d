package angel.drive;

import java.time.DateTimeException;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoUnit;
import java.util.Locale;
import java.util.Optional;
import org.eclipse.jetty.http.HttpDateTime;

/** Dates as HTTP and WebDAV write them: whole seconds, and years of four digits, since clients parse no others. */
final class Dates {
    private static final DateTimeFormatter HTTP = DateTimeFormatter.ofPattern(
                    "EEE, dd MMM uuuu HH:mm:ss 'GMT'", Locale.US)
            .withZone(ZoneOffset.UTC);
    private static final Instant EARLIEST = Instant.parse("0001-01-01T00:00:00Z");
    private static final Instant LATEST = Instant.parse("9999-12-31T23:59:59Z");

    private Dates() {}

    static String http(Instant time) {
        return HTTP.format(asSent(time));
    }

    static String rfc3339(Instant time) {
        return asSent(time).toString();
    }

    /** The time that a client sees, and so the one to compare its dates with. */
    static Instant asSent(Instant time) {
        if (time.isBefore(EARLIEST)) {
            return EARLIEST;
        }
        return time.isAfter(LATEST) ? LATEST : time.truncatedTo(ChronoUnit.SECONDS);
    }

    /** Reads any of the three forms in RFC 9110. It is empty for anything else. */
    static Optional<Instant> parseHttp(String text) {
        try {
            return Optional.of(HttpDateTime.parse(text).toInstant());
        } catch (IllegalArgumentException | DateTimeException notADate) {
            return Optional.empty();
        }
    }
}
