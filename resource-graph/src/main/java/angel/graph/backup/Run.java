package angel.graph.backup;

import angel.base.Failure;
import angel.graph.tree.Metadata;
import java.io.IOException;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** One run of one backup: guard, survey, move what was renamed, mirror. */
record Run(Backups.Parts parts, Plan plan, Job job, boolean acceptMissing, MergedFiles merged) {
    /** One more than the cores, since one is often waiting for a sync. */
    private static final int THREADS =
            Math.max(2, Math.min(4, Runtime.getRuntime().availableProcessors())) + 1;

    void execute(boolean ranHere) {
        Source source = new Source(plan, parts.home());
        try (Ledger ledger = new Ledger(parts.tree(), parts.clock(), parts.random(), job)) {
            new Guard(plan, source, ledger.snapshot(), job).check(acceptMissing, ranHere);
            Comparison comparison = new Comparison(source, ledger, job, Marks.by(plan), acceptMissing);
            // A restore may have been cut short or have lacked some content, or the source may be an older copy.
            boolean isFirstAfterRecovery =
                    !ranHere && !acceptMissing && plan.added().isBefore(parts.machineSince());
            if (surveyAndRename(comparison)) {
                ledger.renew();
                // Also forgets any move that was refused: the mirror makes up for it.
                job.recount();
                mirror(comparison, ledger, isFirstAfterRecovery ? merged::mark : null);
            }
        }
        requireStillThere(source.top());
    }

    private boolean surveyAndRename(Comparison comparison) {
        Renames renames = new Renames(comparison);
        boolean foundWork = new Survey(comparison, renames).run(plan.target());
        // A rename may replace what is at its destination. The mirror, which spares merged files, makes up for it.
        if (!merged.areIn(plan)) {
            renames.apply();
        }
        return foundWork;
    }

    private void mirror(Comparison comparison, Ledger ledger, @Nullable UnaryOperator<Metadata> sparing) {
        try (Workers workers = new Workers(parts.executor(), THREADS)) {
            new Mirror(comparison, workers, new FileSaver(ledger, job, parts.clock(), comparison.by()), sparing)
                    .run(plan.target());
        } catch (Job.Stopped e) {
            // What has been read need not be read again.
            ledger.commit();
            throw e;
        }
        ledger.commit();
    }

    /** Files that vanish during a run are passed over in silence, which must not hide that all of them did. */
    private void requireStillThere(LocalFile top) {
        try {
            if (Stat.ifExists(top.path()).filter(top.stat()::isSameFileAs).isEmpty()) {
                throw new Failure("%s went away during the backup: connect its disk, and run the backup again."
                        .formatted(plan.shownSource()));
            }
        } catch (IOException e) {
            throw Source.unreadable(plan, e);
        }
    }
}
