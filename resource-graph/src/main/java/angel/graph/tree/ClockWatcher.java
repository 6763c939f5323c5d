package angel.graph.tree;

import angel.base.Failure;
import angel.graph.clone.Pin;
import java.time.InstantSource;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps the root's {@link Timeline} in step with a clock that is set back. Thread-safe. */
final class ClockWatcher {
    private static final Logger LOG = LoggerFactory.getLogger(ClockWatcher.class);

    private final Vault vault;
    private final Holds holds;
    private final Epochs epochs;
    private final Ticks ticks;
    private final InstantSource clock;

    ClockWatcher(Vault vault, Holds holds, Epochs epochs, Ticks ticks, InstantSource clock) {
        this.vault = vault;
        this.holds = holds;
        this.epochs = epochs;
        this.ticks = ticks;
        this.clock = clock;
    }

    /** Saves the correction that is due, if any. One that cannot be saved is tried again by the next call. */
    synchronized void check() {
        Pin pin = holds.share();
        try (pin) {
            ClockComparison comparison = compare();
            Timeline before = Timeline.of(comparison.root());
            Timeline after = comparison.corrected(before);
            try {
                save(before, after);
            } catch (Failure e) {
                LOG.debug("A correction of the dates was not saved.", e);
            }
        }
    }

    /** Takes the clock to be right, and returns by how many microseconds the last change's date went back. */
    synchronized long redate() {
        Pin pin = holds.share();
        try (pin) {
            ClockComparison comparison = compare();
            Timeline before = Timeline.of(comparison.root());
            Timeline after = comparison.redated(before);
            if (comparison.lag(after) > ClockComparison.TOLERANCE) {
                throw new Failure(
                        "History cannot be dated before this machine's clock, and nothing was changed: check the clock, and run 'angel check'. If both are in order, history was corrected too often or has too few pauses, and the clock must catch up by itself.");
            }
            save(before, after);
            return comparison.lag(before) - comparison.lag(after);
        }
    }

    /** Whether a change made now would be dated noticeably after what the clock says. */
    boolean isClockBehind() {
        return ticks.lag() > ClockComparison.TOLERANCE;
    }

    private ClockComparison compare() {
        // The clock last, so that a change beside this is not taken for one from the future.
        Root root = epochs.committer().state();
        return new ClockComparison(vault, root, ticks.last(), Ticks.of(clock.instant()));
    }

    private void save(Timeline before, Timeline after) {
        // Beforehand, since the note's own tick must follow from the new timeline.
        ticks.follow(after);
        if (after.equals(before)) {
            return;
        }
        try {
            epochs.makeRoom();
            epochs.committer().commit(new Change.Note(Timeline.NOTE, after.toNote()), Precondition.NONE);
        } catch (RuntimeException e) {
            ticks.follow(before);
            throw e;
        }
        if (after.cuts().size() > before.cuts().size()) {
            LOG.info("The clock had been ahead. The changes made meanwhile are now dated before the present.");
        }
    }
}
