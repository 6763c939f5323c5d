package angel.base;

import java.util.regex.Pattern;

/** Text from other people, made safe to show. */
public final class Texts {
    private static final Pattern INVISIBLE =
            Pattern.compile("[\\p{Cc}\\p{Zl}\\p{Zp}\\p{Cs}\\u202A-\\u202E\\u2066-\\u2069\\uFFFE\\uFFFF]");

    private Texts() {}

    /** One line of at most {@code limit} characters that can neither steer a terminal nor break XML. */
    public static String printable(String text, int limit) {
        String line = INVISIBLE.matcher(text).replaceAll(" ").strip();
        return line.codePointCount(0, line.length()) <= limit
                ? line
                : line.substring(0, line.offsetByCodePoints(0, limit));
    }
}
