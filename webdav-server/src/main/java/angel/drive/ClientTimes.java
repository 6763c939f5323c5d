package angel.drive;

import jakarta.servlet.http.HttpServletResponse;
import java.math.BigInteger;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.format.DateTimeFormatter;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads the modification times that clients set. A time beyond what HTTP can write becomes the nearest that it can. */
final class ClientTimes {
    /** ownCloud's header, in seconds since 1970. */
    private static final String HEADER = "X-OC-Mtime";

    private static final Pattern SECONDS = Pattern.compile("(-?[0-9]{1,40})(?:\\.[0-9]*+)?");

    /** It says nothing that the date does not, and a wrong one would make the date unreadable. */
    private static final Pattern WEEKDAY = Pattern.compile("^\\p{L}++,\\s*+");

    private ClientTimes() {}

    /** An unreadable time is passed over: refusing an upload would make rclone delete the file. */
    static Optional<Instant> inHeader(DriveRequest request) {
        return request.header(HEADER).flatMap(ClientTimes::parse);
    }

    static void acknowledge(HttpServletResponse response) {
        response.setHeader(HEADER, "accepted");
    }

    /** Reads seconds since 1970, RFC 3339, or a date of mail or HTTP. */
    static Optional<Instant> parse(String given) {
        String text = given.strip();
        Matcher seconds = SECONDS.matcher(text);
        if (seconds.matches()) {
            return Optional.of(Dates.asSent(Instant.ofEpochSecond(new BigInteger(seconds.group(1))
                    .max(BigInteger.valueOf(Instant.MIN.getEpochSecond()))
                    .min(BigInteger.valueOf(Instant.MAX.getEpochSecond()))
                    .longValueExact())));
        }
        return parse(WEEKDAY.matcher(text).replaceFirst(""), DateTimeFormatter.RFC_1123_DATE_TIME)
                .or(() -> parse(text, DateTimeFormatter.ISO_OFFSET_DATE_TIME))
                .or(() -> Dates.parseHttp(text))
                .map(Dates::asSent);
    }

    private static Optional<Instant> parse(String text, DateTimeFormatter format) {
        try {
            return Optional.of(OffsetDateTime.parse(text, format).toInstant());
        } catch (DateTimeException otherFormat) {
            return Optional.empty();
        }
    }
}
