package angel.graph.tree;

import java.time.Duration;
import java.util.regex.Pattern;

/**
 * What programs leave behind that is not worth a place in history. The rules are narrow, so that no real content can
 * be passed off as clutter: a file that was renamed into such a name keeps its history, and so does one with attributes, which came from a backup or with a checksum.
 */
final class Clutter {
    private static final Pattern LOCK_FILE = Pattern.compile("~\\$.+|\\.~lock\\..+#");
    private static final long MAX_LOCK_FILE_BYTES = 1024;
    private static final long MAX_DS_STORE_BYTES = 4 << 20;

    /** Clients create a file empty, then lock it, then upload, which may take a while. */
    private static final long PLACEHOLDER_LIFE = Ticks.of(Duration.ofMinutes(30));

    private Clutter() {}

    /** Whether the file can go without a trace when it is deleted or replaced at {@code time}. */
    static boolean isDisposable(Entry entry, long time) {
        Summary file = entry.summary();
        return entry.isBirthplace()
                && !file.hasEarlierVersions()
                && (isHousekeeping(entry) || (isPlaceholder(entry, time) && !file.hasProperties()));
    }

    /** Whether the current version need not be kept when {@code next} replaces it. */
    static boolean isDisposable(Entry entry, Version next) {
        return (entry.isBirthplace() && isHousekeeping(entry))
                || (isPlaceholder(entry, next.time()) && next.size() > 0);
    }

    private static boolean isHousekeeping(Entry entry) {
        long size = entry.summary().tally().bytes();
        return !entry.isFolder()
                && entry.summary().metadata().attributes().isEmpty()
                && (entry.name().equals(".DS_Store")
                        ? size <= MAX_DS_STORE_BYTES
                        : size <= MAX_LOCK_FILE_BYTES
                                && LOCK_FILE.matcher(entry.name()).matches());
    }

    private static boolean isPlaceholder(Entry entry, long time) {
        Summary file = entry.summary();
        return !entry.isFolder()
                && file.tally().bytes() == 0
                && file.metadata().attributes().isEmpty()
                && time - file.changed() < PLACEHOLDER_LIFE;
    }
}
