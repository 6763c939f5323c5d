package angel.base;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.charset.StandardCharsets;
import java.util.stream.IntStream;

/** Text as editors save it. */
public final class SavedText {
    private SavedText() {}

    /**
     * Decodes UTF-8, or the UTF-16 of Notepad and PowerShell, and drops a byte-order mark. The text must be mostly
     * ASCII, in which UTF-16 shows as zero bytes.
     */
    public static String decode(byte[] bytes) {
        boolean wide = IntStream.range(0, bytes.length).anyMatch(at -> bytes[at] == 0);
        boolean bigEndian = wide && (bytes[0] == 0 || bytes[0] == (byte) 0xfe);
        String text =
                new String(bytes, bigEndian ? StandardCharsets.UTF_16BE : wide ? StandardCharsets.UTF_16LE : UTF_8);
        return text.replace("\ufeff", "");
    }
}
