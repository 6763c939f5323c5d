package angel.graph.backup;

import angel.base.Disk;
import angel.base.Failure;
import angel.graph.tree.Metadata;
import angel.graph.tree.Revision;
import angel.graph.tree.SetupNote;
import angel.graph.tree.Snapshot;
import angel.graph.tree.Tree;
import angel.graph.tree.TreePath;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.time.temporal.ChronoUnit;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A node's folder backups, and when each runs. The work is the {@link Runner}'s and the {@link Restorer}'s. Thread-safe: one
 * backup and one restore run at a time, and others wait.
 */
public final class Backups implements AutoCloseable {
    public static final Duration DEFAULT_INTERVAL = Duration.ofHours(1);

    /**
     * What backups stand on. The disk is the home's; sources are read from the file system itself.
     *
     * @param machineSince when this machine took the tree over; a backup that was added before then is another machine's
     */
    public record Parts(
            Tree tree,
            Disk disk,
            Path home,
            InstantSource clock,
            RandomGenerator random,
            Executor executor,
            Instant machineSince) {}

    /** A backup, and where it stands. Without a {@code gap}, its last run left nothing unprotected. */
    public record Standing(
            Plan plan,
            @Nullable LastRun last,
            Instant due,
            boolean running,
            SkippedFiles skipped,
            @Nullable BackupGap gap) {}

    /**
     * How a run ended.
     *
     * @param error why it did not go through the whole source
     */
    public record Outcome(Report report, @Nullable String error) {}

    /** A backup that was added or changed, and the excludes that it has lost by that. */
    public record Changed(Standing backup, List<String> noLongerExcluded) {
        public Plan plan() {
            return backup.plan();
        }
    }

    private final Parts parts;
    private final Plans plans;
    private final Schedule schedule;
    private final SkippedFilesNote skipped;
    private final MergedFiles merged;
    private final Runner runner;
    private final Restorer restorer;
    private final AtomicBoolean scheduledRunBegun = new AtomicBoolean();
    private volatile boolean closed;

    public Backups(Parts parts) {
        this.parts = parts;
        plans = new Plans(parts.tree());
        schedule = new Schedule(parts.disk(), parts.home(), parts.clock());
        skipped = new SkippedFilesNote(parts.tree(), plans);
        merged = new MergedFiles(parts.tree(), parts.clock());
        runner = new Runner(parts, plans, schedule, skipped, merged, () -> closed);
        restorer = new Restorer(parts.tree(), parts.home(), parts.executor(), () -> closed);
    }

    /**
     * Adds a backup, or changes the one with the same source and target.
     *
     * @param merge whether the target may hold other files
     */
    public Changed add(String source, TreePath target, Duration every, List<String> excludes, boolean merge) {
        Plan plan = new Plan(
                parts.random().nextLong(),
                parts.clock().instant().truncatedTo(ChronoUnit.MILLIS),
                source,
                target,
                every,
                List.copyOf(excludes));
        return changed(plans.put(plan, new Source(plan, parts.home()).top().stat(), merge));
    }

    /** Changes only what is given. The source may be away. */
    public Changed change(Plan plan, @Nullable Duration every, List<String> exclude, List<String> noLongerExclude) {
        return changed(plans.change(plan.id(), every, exclude, noLongerExclude));
    }

    private Changed changed(Plans.Stored stored) {
        return new Changed(standing(stored.plan()), stored.noLongerExcluded());
    }

    /** Also ends its run. The copy stays on the drive. */
    public void remove(Plan plan) {
        plans.remove(plan);
        skipped.record(plan, Optional.empty());
    }

    public List<Standing> list() {
        return plans.all().stream().map(this::standing).toList();
    }

    private Standing standing(Plan plan) {
        boolean running = runner.isRunning(plan);
        Optional<LastRun> last = schedule.last(plan);
        // Without the note, as in a home of the first release, all that the last run skipped counts.
        SkippedFiles files = skipped.of(plan)
                .or(() -> last.filter(run -> !run.failed() && run.skipped() > 0)
                        .map(run -> new SkippedFiles(run.skipped(), List.of(), run.ended())))
                .orElse(SkippedFiles.NONE);
        Optional<BackupGap> gap = Stream.of(schedule.gap(plan, running), merged.gap(plan), files.gap(plan))
                .flatMap(Optional::stream)
                .min(Comparator.comparing(BackupGap::kind));
        return new Standing(plan, last.orElse(null), schedule.due(plan), running, files, gap.orElse(null));
    }

    /**
     * Runs a backup to its end.
     *
     * @param acceptMissing whether files that look unmounted rather than deleted are to go into history
     */
    public Outcome run(Plan plan, boolean acceptMissing) {
        return runner.run(plan, acceptMissing);
    }

    /** Tells a node that begins to serve from one that is not running: its backups are not overdue, but about to run. */
    public void beginSchedule() {
        schedule.tick(plans.all());
    }

    /** Starts what is due on a thread of its own, and returns at once. */
    public void tick() {
        schedule.tick(plans.all());
        if (nextDue().isPresent() && !runner.isBusy() && scheduledRunBegun.compareAndSet(false, true)) {
            Runnable task = () -> {
                try {
                    runNextDue();
                } finally {
                    scheduledRunBegun.set(false);
                }
            };
            parts.executor().execute(task);
        }
    }

    void runNextDue() {
        runner.runNext(this::nextDue);
    }

    /** None during a restore, which may be filling a source that would look half deleted. */
    private Optional<Plan> nextDue() {
        return closed || restorer.isBusy()
                ? Optional.empty()
                : plans.all().stream().filter(schedule::isDue).min(Comparator.comparing(schedule::due));
    }

    /** What is not protected at this moment: for each backup that has a gap, its gravest. */
    public List<BackupGap> gaps() {
        return list().stream().flatMap(each -> Stream.ofNullable(each.gap())).toList();
    }

    /** The gaps that need the owner: failed and overdue backups, and files that were skipped for {@code patience}. */
    public List<BackupGap> gapsToAlert(Duration patience) {
        Instant now = parts.clock().instant();
        return gaps().stream().filter(gap -> gap.needsAlert(patience, now)).toList();
    }

    /** Failed, overdue and incomplete backups, in sentences that hold names and so must not be logged. */
    public List<String> warnings() {
        return gaps().stream()
                .filter(gap -> gap.kind() != BackupGap.Kind.NEVER_RUN)
                .map(BackupGap::message)
                .toList();
    }

    /** To be called before an erasure, whose names must not live on among those of skipped files. */
    public void forgetSkippedNames() {
        skipped.forgetNames();
    }

    /**
     * Writes a file, or a folder's contents, into a local folder.
     *
     * @param at null for how it is now, or how it last stood
     * @param folder an absolute path, as {@link LocalNames} spells it
     */
    public Report restore(TreePath path, @Nullable Instant at, String folder, boolean overwrite) {
        return afterRestore(restorer.restore(path, at, folder, overwrite));
    }

    /** Where on this machine the file or folder belongs that was at a path, if a backup governs that path. */
    public Optional<OriginalPlace> originalPlace(TreePath path, @Nullable Instant at) {
        try (Snapshot now = parts.tree().snapshot()) {
            return OriginalPlace.find(plans.all(), now, path, at);
        }
    }

    /** Restores to the original place, over what is there. A file whose content is not on the drive is renamed first. */
    public Report putBack(TreePath path, @Nullable Instant at) {
        OriginalPlace place = originalPlace(path, at)
                .orElseThrow(() -> new Failure("No backup has stored %s: check the path, or restore it to a folder."
                        .formatted(LocalNames.shown(path.toString()))));
        return afterRestore(restorer.putBack(place, at, schedule.hasSucceeded(place.plan())));
    }

    /** Only a run finds out that merged files are in their source now. */
    private Report afterRestore(Report report) {
        plans.all().stream().filter(merged::areIn).forEach(schedule::makeDue);
        return report;
    }

    /**
     * Runs the merge of another branch while no backup runs.
     *
     * @param merge is given what marks the files that it brings, so that no run replaces or deletes them before they are restored
     */
    public <T> T duringMerge(Function<UnaryOperator<Metadata>, T> merge) {
        return runner.betweenRuns(() -> {
            T result = merge.apply(merged::mark);
            for (Plan plan : plans.all().stream().filter(merged::areIn).toList()) {
                schedule.makeDue(plan);
                merged.recount(plan, new Job(() -> closed));
            }
            return result;
        });
    }

    /** The list of backups, as a merge sees it. */
    public SetupNote setupNote() {
        return plans;
    }

    /** Whether a backup read that version while it was being written, so that it may be inconsistent. */
    public static boolean changedWhileRead(Revision version) {
        return Marks.changedWhileRead(version.attributes());
    }

    public Optional<Report> backupSoFar() {
        return runner.soFar();
    }

    public Optional<Report> restoreSoFar() {
        return restorer.soFar();
    }

    /** Ends what is running, keeping what it has done. */
    @Override
    public void close() {
        closed = true;
        runner.awaitStop();
        restorer.awaitStop();
    }
}
