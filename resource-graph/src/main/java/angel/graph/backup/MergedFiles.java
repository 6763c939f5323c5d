package angel.graph.backup;

import angel.base.Decoder;
import angel.base.Encoder;
import angel.graph.tree.BinaryNote;
import angel.graph.tree.Item;
import angel.graph.tree.Metadata;
import angel.graph.tree.Snapshot;
import angel.graph.tree.Tree;
import java.time.Instant;
import java.time.InstantSource;
import java.time.temporal.ChronoUnit;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/**
 * Counts, for each backup, the files that a merge or a recovery has brought and that its source has yet to get.
 * The source is older than
 * those, so a run must not take it for the truth. The files themselves bear a {@link Marks#isMerged mark}. Thread-safe.
 */
final class MergedFiles {
    private static final String NOTE = "merged files";
    private static final int FORMAT = 1;

    private record Count(long files, Instant since) {}

    private final Tree tree;
    private final InstantSource clock;
    /** By {@link Marks#by}, since a merge may bring the files before their backup. */
    private volatile Map<String, Count> counts;

    MergedFiles(Tree tree, InstantSource clock) {
        this.tree = tree;
        this.clock = clock;
        try (Snapshot now = tree.snapshot()) {
            counts = now.note(NOTE).map(MergedFiles::parse).orElse(Map.of());
        }
    }

    /** Marks a version if a backup stored it. Its backup is noted first, so that no crash leaves a marked file uncounted. */
    synchronized Metadata mark(Metadata version) {
        Optional<String> by = Marks.storedBy(version);
        by.filter(backup -> !counts.containsKey(backup)).ifPresent(backup -> save(backup, 1));
        return by.isPresent() ? Marks.withMerged(version, true) : version;
    }

    boolean areIn(Plan plan) {
        return counts.containsKey(Marks.by(plan));
    }

    /** Reads the backup's whole listing, if it had any. No merge may be under way. */
    void recount(Plan plan, Job job) {
        if (areIn(plan)) {
            try (Snapshot now = tree.snapshot()) {
                save(
                        Marks.by(plan),
                        now.find(plan.target())
                                .map(copy -> count(now, copy, Marks.by(plan), job))
                                .orElse(0L));
            }
        }
    }

    static long count(Snapshot tree, Item item, String by, Job job) {
        if (!item.isFolder()) {
            return Marks.isMerged(item) && !Marks.isForeign(item, by) ? 1 : 0;
        }
        job.checkNotStopped();
        long files = 0;
        for (Item child : tree.list(item)) {
            files += count(tree, child, by, job);
        }
        return files;
    }

    Optional<BackupGap> gap(Plan plan) {
        return Optional.ofNullable(counts.get(Marks.by(plan)))
                .map(count -> new BackupGap(
                        plan,
                        BackupGap.Kind.NOT_RESTORED,
                        count.since,
                        count.files,
                        ("%s lacks %d of the files or newer versions that the machine before had stored in %s. To get them, run 'angel backup run' and "
                                        + "then 'angel restore PATH --to DIR --overwrite' with those two folders. To give them up, run 'angel backup run DIR --accept-missing'.")
                                .formatted(plan.shownSource(), count.files, plan.shownTarget())));
    }

    private synchronized void save(String by, long files) {
        Map<String, Count> next = new TreeMap<>(counts);
        next.compute(
                by,
                (key, before) -> files == 0
                        ? null
                        : new Count(
                                files,
                                before == null ? clock.instant().truncatedTo(ChronoUnit.SECONDS) : before.since));
        Encoder out = new Encoder().u8(FORMAT).varint(next.size());
        next.forEach((key, count) -> out.text(key).varint(count.files).time(count.since));
        tree.note(NOTE, BinaryNote.text(out));
        counts = next;
    }

    private static Map<String, Count> parse(String note) {
        Decoder in = BinaryNote.open(note, FORMAT, "The count of merged files");
        Map<String, Count> all = new TreeMap<>();
        for (int left = in.count(in.remaining()); left > 0; left--) {
            all.put(in.text(), new Count(in.varint(), in.time()));
        }
        return all;
    }
}
