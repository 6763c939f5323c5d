package angel.node;

import angel.admin.Json;
import angel.graph.clone.Head;
import angel.graph.tree.Policies;
import angel.graph.tree.Tree;
import angel.maintainer.Receipts;
import java.time.Duration;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** What the owner is told about {@link Branches} that are not merged yet, and about the outcome of those that are. */
record MergeWarnings(Tree tree, Receipts receipts, Branches branches, MergeKey key, InstantSource clock) {
    private static final Duration REPORTED_FOR = Duration.ofDays(7);
    private static final String REPORT = "merge report";

    /** {@code changedNotes} are the keys of the {@link SetupNote}s that the merge has changed. */
    void noteOutcome(long conflicts, List<String> changedNotes) {
        // Without the files' names, which would outlast an erasure here.
        String files = conflicts == 0
                ? ""
                : " Files that were changed both here and on the machine before: %d. Its versions are beside yours, with \"(conflict DATE)\" in their names."
                        .formatted(conflicts);
        String setup = changedNotes.isEmpty()
                ? ""
                : " A merge has taken over what the machine before had changed in your %s: look them over."
                        .formatted(String.join(", ", changedNotes).replace(Policies.NOTE, "policies"));
        if (!(files + setup).isEmpty()) {
            tree.note(REPORT, clock.instant() + files + setup);
        }
    }

    List<String> all() {
        return Stream.concat(
                        ofBranches().stream(),
                        Notes.readRecent(tree, REPORT, clock.instant().minus(REPORTED_FOR)).stream())
                .toList();
    }

    List<String> ofBranches() {
        List<String> warnings = new ArrayList<>();
        for (Head branch : branches.known()) {
            String what =
                    "changes up to %s that were made on another machine, or before this one was put back or lost parts of them"
                            .formatted(Json.time(tree.dateOf(branch.tip().instant())));
            if (branches.isPartlyMerged(branch) && !branch.isWhole()) {
                warnings.add(
                        "Of the %s, some never reached a friend. The rest are merged: run 'angel check --accept-loss' to stop waiting for more."
                                .formatted(what));
            } else if (!branches.isCredible(branch)) {
                if (key.get().isPresent() || isAnErasureWaiting()) {
                    warnings.add(
                            "A friend has said that it holds %s, and none of them are here. If that stays so, run 'angel check --accept-loss' to stop waiting for them."
                                    .formatted(what));
                }
            } else if (branches.lacksShares(branch)) {
                List<String> away = branches.hostsOutOfTouch();
                warnings.add(
                        "A friend holds %s. They open only with the shares of %d hosts, and fewer have shown theirs: %s."
                                .formatted(
                                        what,
                                        branch.envelope().era().threshold(),
                                        away.isEmpty()
                                                ? "run 'angel check --accept-loss' to give them up"
                                                : "wait to meet " + String.join(" and ", away)
                                                        + ", or run 'angel friend remove'"));
            } else {
                warnings.add(
                        "A friend holds %s. %s"
                                .formatted(
                                        what,
                                        key.get().isPresent()
                                                ? "They are being merged in."
                                                : "Run 'angel merge' to bring them in, or 'angel merge --discard' to give them up."));
            }
        }

        return warnings;
    }

    /** A host signs for none while it keeps a branch from before. */
    private boolean isAnErasureWaiting() {
        return !receipts.all().stream().allMatch(Receipts.Known::isFinal);
    }
}
