package angel.graph.backup;

import angel.base.Decoder;
import angel.base.Encoder;
import angel.graph.backup.Report.Finding;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The files and folders that a backup's last finished run skipped, and that have no current copy.
 *
 * @param named those of them whose names are kept, the longest skipped first
 * @param othersSince since when any of the others has been skipped; null if all are named
 */
public record SkippedFiles(
        long count, List<Named> named, @Nullable Instant othersSince) {
    static final SkippedFiles NONE = new SkippedFiles(0, List.of(), null);

    private static final int MAX_NAMED = 20;

    /** One file or folder, which every finished run from {@code since} on has skipped. */
    public record Named(String path, String reason, Instant since) {}

    /** Since when the first of them has had no current copy. */
    public Optional<Instant> since() {
        return named.isEmpty() ? Optional.ofNullable(othersSince) : Optional.of(named.get(0).since);
    }

    Optional<BackupGap> gap(Plan plan) {
        String message =
                "The backup of %s skipped %d of its files and folders, which %s no current copy: run 'angel backup %s' to see which."
                        .formatted(
                                plan.shownSource(),
                                count,
                                count == 1 ? "has" : "have",
                                named.isEmpty() ? "run" : "list");
        return since().map(since -> new BackupGap(plan, BackupGap.Kind.SKIPPED, since, count, message));
    }

    /** The state after one more run, which skipped {@code total} files and has the names of those in {@code found}. */
    SkippedFiles next(long total, List<Finding> found, Instant now) {
        // A file that is not named may be one of the others, so it counts from their time.
        Instant unknownSince = othersSince == null ? now : othersSince;
        List<Named> all = found.stream()
                .map(file -> new Named(
                        file.path(), file.reason(), sinceOf(file.path()).orElse(unknownSince)))
                .sorted(Comparator.comparing(Named::since).thenComparing(Named::path))
                .toList();
        return new SkippedFiles(total, all, total > all.size() ? unknownSince : null).naming(MAX_NAMED);
    }

    private Optional<Instant> sinceOf(String path) {
        return named.stream()
                .filter(file -> file.path.equals(path))
                .map(Named::since)
                .findFirst();
    }

    /** The same with only as many names as fit, with their reasons, into {@code bytes}. */
    SkippedFiles within(int bytes) {
        int fitting = 0;
        long used = 0;
        for (Named file : named) {
            used += (file.path + file.reason).getBytes(StandardCharsets.UTF_8).length;
            fitting += used <= bytes ? 1 : 0;
        }
        return naming(fitting);
    }

    private SkippedFiles naming(int most) {
        return named.size() <= most
                ? this
                : new SkippedFiles(count, List.copyOf(named.subList(0, most)), named.get(most).since);
    }

    void write(Encoder out) {
        out.varint(count).varint(named.size());
        named.forEach(file -> out.text(file.path).text(file.reason).i64(file.since.toEpochMilli()));
        out.bool(othersSince != null);
        if (othersSince != null) {
            out.i64(othersSince.toEpochMilli());
        }
    }

    static SkippedFiles read(Decoder in) {
        return new SkippedFiles(
                in.varint(),
                in.list(MAX_NAMED, () -> new Named(in.text(), in.text(), Instant.ofEpochMilli(in.i64()))),
                in.bool() ? Instant.ofEpochMilli(in.i64()) : null);
    }
}
