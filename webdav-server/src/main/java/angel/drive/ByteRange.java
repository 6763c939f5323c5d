package angel.drive;

import static org.eclipse.jetty.http.HttpStatus.RANGE_NOT_SATISFIABLE_416;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The bytes of a file from {@code first} to {@code last}, both included. */
record ByteRange(long first, long last) {
    private static final String UNIT = "bytes=";
    private static final Pattern SPECIFIER = Pattern.compile("([0-9]*+)-([0-9]*+)");

    /**
     * Reads a {@code Range} header (RFC 9110, section 14). The list is empty if the whole file is to be sent instead:
     * the header is malformed, asks for too much, or the file is empty.
     */
    static List<ByteRange> parse(String header, long size) {
        if (size == 0 || !header.regionMatches(/* ignoreCase= */ true, 0, UNIT, 0, UNIT.length())) {
            return List.of();
        }
        List<String> specifiers = Arrays.stream(header.substring(UNIT.length()).split(",", -1))
                .map(String::strip)
                .filter(specifier -> !specifier.isEmpty())
                .toList();
        if (specifiers.isEmpty() || specifiers.size() > Limits.RANGES) {
            return List.of();
        }
        var ranges = new ArrayList<ByteRange>();
        for (String specifier : specifiers) {
            Matcher ends = SPECIFIER.matcher(specifier);
            if (!ends.matches() || specifier.equals("-")) {
                return List.of();
            }
            boolean suffix = ends.group(1).isEmpty();
            long first = suffix ? Math.max(0, size - number(ends.group(2))) : number(ends.group(1));
            long last = suffix || ends.group(2).isEmpty() ? Long.MAX_VALUE : number(ends.group(2));
            if (last < first) {
                return List.of();
            }
            if (first < size) {
                ranges.add(new ByteRange(first, Math.min(last, size - 1)));
            }
        }
        if (ranges.isEmpty()) {
            throw new Refusal(RANGE_NOT_SATISFIABLE_416, "The range lies beyond the end of the file.")
                    .withHeader("Content-Range", "bytes */" + size);
        }
        return ranges.stream().mapToLong(ByteRange::length).sum() > size ? List.of() : ranges;
    }

    long length() {
        return last - first + 1;
    }

    String contentRange(long size) {
        return "bytes " + first + "-" + last + "/" + size;
    }

    private static long number(String digits) {
        try {
            return Long.parseLong(digits);
        } catch (NumberFormatException tooLarge) {
            return Long.MAX_VALUE;
        }
    }
}
