package angel.base;

import java.math.BigDecimal;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.Locale;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Spans of time as people write and read them. */
public final class Durations {
    private static final Duration LONGEST = Duration.ofDays(365 * 1000);
    private static final String PART = "([0-9]{1,9}(?:\\.[0-9]{1,3})?) ?([a-z]+)";
    private static final Pattern ONE = Pattern.compile(PART);
    private static final Pattern ALL = Pattern.compile("(?:" + PART + " ?){1,6}");

    private enum Unit {
        YEAR(365 * 86_400, "y", "yr", "year"),
        MONTH(30 * 86_400, "mo", "month"),
        WEEK(7 * 86_400, "w", "week"),
        DAY(86_400, "d", "day"),
        HOUR(3600, "h", "hr", "hour"),
        MINUTE(60, "m", "min", "minute"),
        SECOND(1, "s", "sec", "second");

        private final long seconds;
        private final String symbol;
        private final String spellings;

        Unit(long seconds, String... names) {
            this.seconds = seconds;
            this.symbol = names[0];
            this.spellings = symbol + "|(" + String.join("|", Arrays.copyOfRange(names, 1, names.length)) + ")s?";
        }
    }

    private Durations() {}

    /** Reads {@code 90s}, {@code 12h}, {@code 1h30m} or {@code 3 days}. A month has 30 days and a year 365. */
    public static Duration parse(String text) {
        String plain = text.replaceAll("[\\s\\h]+", " ").strip().toLowerCase(Locale.ROOT);
        Supplier<Failure> unreadable = () -> new Failure(
                "'%s' is not a duration: write it like 90s, 12h or 30d.".formatted(Texts.printable(text, 40)));
        if (!ALL.matcher(plain).matches()) {
            throw unreadable.get();
        }
        long seconds = 0;
        for (Matcher part = ONE.matcher(plain); part.find(); ) {
            Unit unit = Arrays.stream(Unit.values())
                    .filter(known -> part.group(2).matches(known.spellings))
                    .findFirst()
                    .orElseThrow(unreadable);
            seconds += new BigDecimal(part.group(1))
                    .multiply(BigDecimal.valueOf(unit.seconds))
                    .longValue();
        }
        if (seconds > LONGEST.toSeconds()) {
            throw new Failure("'%s' is too long: the most is 1000y.".formatted(plain));
        }
        return Duration.ofSeconds(seconds);
    }

    /** Whether two times are at least {@code span} apart, in either direction, so that a clock set back holds nothing up. */
    public static boolean hasPassed(Duration span, Instant since, Instant now) {
        return Duration.between(since, now).abs().compareTo(span) >= 0;
    }

    /** In the largest of years, days, hours, minutes and seconds that gives a whole number. */
    public static String format(Duration duration) {
        long seconds = duration.toSeconds();
        Unit unit = Stream.of(Unit.YEAR, Unit.DAY, Unit.HOUR, Unit.MINUTE)
                .filter(larger -> seconds != 0 && seconds % larger.seconds == 0)
                .findFirst()
                .orElse(Unit.SECOND);
        return seconds / unit.seconds + unit.symbol;
    }
}
