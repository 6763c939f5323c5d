package angel.base;

import java.math.BigDecimal;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Amounts of data as people write and read them. */
public final class Sizes {
    private static final String PREFIXES = "KMGTP";
    private static final Pattern SIZE =
            Pattern.compile("([0-9]{1,19}(?:\\.[0-9]{1,9})?) ?(?:([KMGTP])(IB|B)?|B|BYTES?)?");

    private Sizes() {}

    /** {@code 20G} and {@code 20 GiB} count in powers of 1024, {@code 20 GB} in powers of 1000. */
    public static long parse(String text) {
        Matcher size = SIZE.matcher(text.replaceAll("[\\s\\h]+", " ").strip().toUpperCase(Locale.ROOT));
        if (!size.matches()) {
            throw new Failure("'%s' is not a size: write it like 500M, 20G or 1.5 TB.".formatted(text));
        }
        int power = size.group(2) == null ? 0 : PREFIXES.indexOf(size.group(2)) + 1;
        BigDecimal unit =
                BigDecimal.valueOf("B".equals(size.group(3)) ? 1000 : 1024).pow(power);
        try {
            return new BigDecimal(size.group(1)).multiply(unit).toBigInteger().longValueExact();
        } catch (ArithmeticException e) {
            throw new Failure("'%s' is too large: the most is 8191P.".formatted(text), e);
        }
    }

    public static String format(long bytes) {
        if (bytes < 1024) {
            return bytes + " B";
        }
        int power = Math.min(PREFIXES.length(), (63 - Long.numberOfLeadingZeros(bytes)) / 10);
        String number = String.format(Locale.ROOT, "%.1f", bytes / Math.pow(1024, power));
        return number.replace(".0", "") + " " + PREFIXES.charAt(power - 1) + "iB";
    }
}
