package angel.graph.backup;

import angel.base.Decoder;
import angel.base.Encoder;
import angel.base.Failure;
import angel.graph.tree.BinaryNote;
import angel.graph.tree.Snapshot;
import angel.graph.tree.Tree;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps the {@link SkippedFiles} of each backup whose last finished run skipped anything. They hold names, so they are
 * sealed in the tree. The note changes only when they do, so a run that skips the same files again makes no revision.
 */
final class SkippedFilesNote {
    private static final Logger LOG = LoggerFactory.getLogger(SkippedFilesNote.class);
    private static final String NOTE = "skipped files";
    private static final int FORMAT = 1;

    /** Shared by all backups, since every revision carries the whole note. */
    private static final int MAX_NAME_BYTES = 32 << 10;

    private final Tree tree;
    private final Plans plans;
    private volatile Map<Long, SkippedFiles> byBackup = Map.of();
    private boolean isInTree;

    SkippedFilesNote(Tree tree, Plans plans) {
        this.tree = tree;
        this.plans = plans;
        try (Snapshot now = tree.snapshot()) {
            Optional<String> note = now.note(NOTE);
            isInTree = note.isPresent();
            byBackup = note.map(SkippedFilesNote::parse).orElse(Map.of());
        } catch (Failure e) {
            LOG.warn("The list of skipped files cannot be read, so the next backup runs make it anew.");
        }
    }

    Optional<SkippedFiles> of(Plan plan) {
        return Optional.ofNullable(byBackup.get(plan.id()));
    }

    /** Records a finished run. A tree that takes no change is no reason to fail it: the count is in the schedule too. */
    synchronized void record(Plan plan, Optional<SkippedFiles> skipped) {
        Map<Long, SkippedFiles> next = new TreeMap<>(byBackup);
        next.compute(plan.id(), (id, earlier) -> skipped.orElse(null));
        try {
            save(next, MAX_NAME_BYTES);
        } catch (Failure e) {
            LOG.warn("The list of skipped files could not be stored, so a restart would leave only their number.");
        }
    }

    /** Keeps only the counts and times. */
    synchronized void forgetNames() {
        save(new TreeMap<>(byBackup), 0);
    }

    private void save(Map<Long, SkippedFiles> next, int nameBytes) {
        next.keySet().retainAll(plans.all().stream().map(Plan::id).toList());
        next.replaceAll((id, skipped) -> skipped.within(nameBytes / next.size()));
        byBackup = next;
        if (isInTree || !next.isEmpty()) {
            Encoder out = new Encoder().u8(FORMAT).varint(next.size());
            next.forEach((id, skipped) -> skipped.write(out.i64(id)));
            tree.note(NOTE, BinaryNote.text(out));
            isInTree = true;
        }
    }

    private static Map<Long, SkippedFiles> parse(String note) {
        Decoder in = BinaryNote.open(note, FORMAT, "The list of skipped files");
        Map<Long, SkippedFiles> all = new TreeMap<>();
        for (int left = in.count(in.remaining()); left > 0; left--) {
            all.put(in.i64(), SkippedFiles.read(in));
        }
        return all;
    }
}
