package angel.graph.backup;

import angel.base.Failure;
import java.io.IOException;

/** One run of one backup: guard, survey, move what was renamed, mirror. */
record Run(Backups.Parts parts, Plan plan, Job job, boolean acceptMissing) {
    /** One more than the cores, since one is often waiting for a sync. */
    private static final int THREADS =
            Math.max(2, Math.min(4, Runtime.getRuntime().availableProcessors())) + 1;

    void execute(boolean ranHere) {
        Source source = new Source(plan, parts.home());
        try (Ledger ledger = new Ledger(parts.tree(), parts.clock(), parts.random(), job)) {
            new Guard(plan, source, ledger.snapshot(), job).check(acceptMissing, ranHere);
            Comparison comparison = new Comparison(source, ledger, job, Marks.by(plan), acceptMissing);
            if (surveyAndRename(comparison)) {
                ledger.renew();
                // Also forgets any move that was refused: the mirror makes up for it.
                job.recount();
                mirror(comparison, ledger);
            }
        }
        requireStillThere(source.top());
    }

    private boolean surveyAndRename(Comparison comparison) {
        Renames renames = new Renames(comparison);
        boolean foundWork = new Survey(comparison, renames).run(plan.target());
        renames.apply();
        return foundWork;
    }

    private void mirror(Comparison comparison, Ledger ledger) {
        try (Workers workers = new Workers("backup", THREADS)) {
            new Mirror(comparison, workers, new FileSaver(ledger, job, parts.clock(), comparison.by()))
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
