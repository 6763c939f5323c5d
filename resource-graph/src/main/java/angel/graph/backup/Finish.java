package angel.graph.backup;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import angel.base.LocalDisk;
import angel.graph.tree.Item;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributeView;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.FileTime;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Optional;

/** Gives something restored its time and mode. A disk that cannot keep them is no reason to withhold the content. */
final class Finish {
    private static final Instant SAFE_FROM = Instant.parse("1980-01-02T00:00:00Z");
    private static final Instant SAFE_UNTIL = Instant.parse("2038-01-01T00:00:00Z");
    private static final Duration COARSEST_STEP = Duration.ofSeconds(2);

    private Finish() {}

    /** What came through the drive has none, and gets the system's default. */
    static boolean hasMode(Item item) {
        return Stat.HAS_MODES && Marks.mode(item).isPresent();
    }

    /** Keeps other users out of what may turn out to be private. */
    static FileAttribute<?>[] privateUntilFinished(Item item) {
        return hasMode(item)
                ? new FileAttribute<?>[] {
                    PosixFilePermissions.asFileAttribute(
                            PosixFilePermissions.fromString(item.isFolder() ? "rwx------" : "rw-------"))
                }
                : new FileAttribute<?>[0];
    }

    /** Changes {@code path}, and reports under {@code finalPath}. */
    static void apply(Item item, Path path, Path finalPath, Job job) {
        // The time goes first: Java opens the file to set it, which the mode may forbid.
        try {
            setTime(item.modified(), path);
        } catch (IOException e) {
            job.skip(
                    finalPath,
                    "Restored without its time, %s (%s): restore to another disk if that matters."
                            .formatted(item.modified(), LocalDisk.why(e)));
        }
        try {
            if (hasMode(item)) {
                int mode = Marks.mode(item).orElseThrow();
                Optional<String> runsAs = Marks.runsAs(item);
                // Owners are not restored, and another user's program must not come to run as this one.
                if (runsAs.isPresent() && !runsAs.get().equals(Stat.owner(path))) {
                    mode = Marks.withoutSetUserOrGroup(mode);
                    job.notice(finalPath, "Restored without its set-user and set-group bits, since its owner differs.");
                }
                Files.setAttribute(path, "unix:mode", mode, NOFOLLOW_LINKS);
            }
        } catch (IOException e) {
            job.skip(
                    finalPath,
                    "Restored without its mode (%s): restore to another disk if that matters."
                            .formatted(LocalDisk.why(e)));
        }
    }

    private static void setTime(Instant time, Path path) throws IOException {
        BasicFileAttributeView view = Files.getFileAttributeView(path, BasicFileAttributeView.class, NOFOLLOW_LINKS);
        // Java turns a fraction of a second before 1970 into 1970 itself.
        Instant settable = time.isBefore(Instant.EPOCH) ? time.truncatedTo(ChronoUnit.SECONDS) : time;
        view.setTimes(FileTime.from(settable), null, null);
        // A date beyond a file system's range is cut to it without a word.
        if (time.isBefore(SAFE_FROM) || time.isAfter(SAFE_UNTIL)) {
            Instant kept = Stat.of(path).modified();
            if (Duration.between(kept, time).abs().compareTo(COARSEST_STEP) > 0) {
                throw new IOException("The nearest that can be set is " + kept);
            }
        }
    }
}
