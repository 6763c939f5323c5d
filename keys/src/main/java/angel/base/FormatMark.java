package angel.base;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.nio.file.Path;

/**
 * The file by which a later release claims a home, a target or an export. A record's own version cannot do that job:
 * one that cannot be read counts as damage, which is mended, and the files before it have been opened by then.
 */
public final class FormatMark {
    private static final String FILE = "angel-format";
    private static final String KNOWN = "1";

    private FormatMark() {}

    /**
     * To be called before anything in the folder is opened. Format 1 writes no mark, so one that is damaged is a later
     * release's too.
     */
    public static void requireKnown(Disk disk, Path folder, String place) {
        Path mark = folder.resolve(FILE);
        if (disk.exists(mark)
                && !new String(disk.readAll(mark), US_ASCII).strip().equals(KNOWN)) {
            throw new Failure(
                    "%s was written by a newer Angel, and has been left as it is: update Angel.".formatted(place));
        }
    }

    public static void requireKnown(Disk disk, Path folder) {
        requireKnown(disk, folder, folder.toString());
    }
}
