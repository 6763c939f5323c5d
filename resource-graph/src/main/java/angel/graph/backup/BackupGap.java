package angel.graph.backup;

import angel.base.Durations;
import java.time.Duration;
import java.time.Instant;

/**
 * What one backup leaves unprotected.
 *
 * @param since when the run failed, the backup was added or fell due, or the first of the files was skipped
 * @param files how many files and folders were skipped, or are yet to be restored after a merge; otherwise 0
 * @param message what is wrong, and the next step. It names the folder, and so must not be logged
 */
public record BackupGap(Plan plan, Kind kind, Instant since, long files, String message) {
    /** The gravest first. */
    public enum Kind {
        FAILED,
        OVERDUE,
        NOT_RESTORED,
        NEVER_RUN,
        SKIPPED
    }

    /** Skipped files get {@code patience}, since a file that is locked today is often free tomorrow. */
    boolean needsAlert(Duration patience, Instant now) {
        return switch (kind) {
            case FAILED, OVERDUE, NOT_RESTORED -> true;
            case NEVER_RUN -> false;
            case SKIPPED -> Durations.hasPassed(patience, since, now);
        };
    }
}
