package angel.peer;

import angel.base.Failure;
import angel.base.Sizes;

/** Limits in bytes a second; 0 is none. */
public record Rates(long upload, long download) {
    public static final Rates UNLIMITED = new Rates(0, 0);

    /** Below this, the silences within one request would pass for a dead connection. */
    private static final long LOWEST = 16 << 10;

    public Rates {
        checked(upload);
        checked(download);
    }

    /** Reads {@code 2M}, {@code 500 KB/s} or {@code off}. */
    public static long parse(String text) {
        return text.strip().matches("(?i)off|none|unlimited")
                ? 0
                : checked(Sizes.parse(text.replaceFirst("(?i)/s\\s*$", "")));
    }

    public static String format(long rate) {
        return rate == 0 ? "off" : Sizes.format(rate) + "/s";
    }

    private static long checked(long rate) {
        if (rate != 0 && rate < LOWEST) {
            throw new Failure("A limit must be %s or more: give a higher one, or 'off'.".formatted(format(LOWEST)));
        }
        return rate;
    }
}
