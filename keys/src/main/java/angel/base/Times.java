package angel.base;

import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.util.Locale;
import java.util.Objects;
import java.util.function.IntUnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Points in time as people write them, and the range of those that are stored. */
public final class Times {
    /** The end of the year 9999, in seconds since 1970. Far later times overflow in the calendar's arithmetic. */
    public static final long LAST_SECOND = 253_402_300_799L;

    private static final Pattern ISO = Pattern.compile(
            "([0-9]{4})-?([0-9]{2})-?([0-9]{2})(?:[t ]([0-9]{1,2}):?([0-9]{2})(?::?([0-9]{2})(?:[.,]([0-9]{1,9}))?)?)? ?(z|utc|[+-][0-9]{2}(?::?[0-9]{2})?)?");

    private Times() {}

    /** Since 1970. Times before that or after the year 9999 count as those. */
    public static long seconds(Instant time) {
        return Math.max(0, Math.min(LAST_SECOND, time.getEpochSecond()));
    }

    /** Reads ISO 8601, {@code now}, {@code yesterday} or {@code 3 days ago}. A time without an offset is in {@code zone}. */
    public static Instant parse(String text, Instant now, ZoneId zone) {
        String plain = text.replaceAll("[\\s\\h]+", " ").strip().toLowerCase(Locale.ROOT);
        try {
            if (plain.equals("now")) {
                return now;
            } else if (plain.equals("yesterday")) {
                return now.minus(Duration.ofDays(1));
            } else if (plain.endsWith(" ago")) {
                return now.minus(Durations.parse(plain.replaceFirst(" ago$", "").replaceFirst("^an? ", "1 ")));
            }
            Matcher iso = ISO.matcher(plain);
            if (iso.matches()) {
                return of(iso, zone);
            }
        } catch (DateTimeException | Failure e) {
            // Worded below.
        }
        throw new Failure("'%s' is not a time: write it like 2026-12-20T09:30:00Z, '2026-12-20 10:30' or '3 days ago'."
                .formatted(Texts.printable(text, 60)));
    }

    private static Instant of(Matcher iso, ZoneId local) {
        IntUnaryOperator field = group -> Integer.parseInt(Objects.requireNonNullElse(iso.group(group), "0"));
        int nanos = Integer.parseInt((Objects.requireNonNullElse(iso.group(7), "") + "000000000").substring(0, 9));
        ZoneId zone = iso.group(8) == null ? local : ZoneId.of(iso.group(8).toUpperCase(Locale.ROOT));
        return LocalDateTime.of(
                        field.applyAsInt(1),
                        field.applyAsInt(2),
                        field.applyAsInt(3),
                        field.applyAsInt(4),
                        field.applyAsInt(5),
                        field.applyAsInt(6),
                        nanos)
                .atZone(zone)
                .toInstant();
    }
}
