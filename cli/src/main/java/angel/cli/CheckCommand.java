package angel.cli;

import angel.node.LostPaths;
import angel.node.Upkeep;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "check",
        description = "Verify what is stored here and at friends, and repair it. Exits with 1 if anything is lost.")
final class CheckCommand extends Subcommand {
    @Option(
            names = "--deep",
            description = "Read every block here and audit every block elsewhere, instead of a sample.")
    private boolean deep;

    @Option(
            names = "--accept-loss",
            description =
                    "Take what is lost out of the tree, so that the rest can be whole again. A file goes back to its last readable version.")
    private boolean acceptLoss;

    @Override
    int run(Main angel) {
        Upkeep.Checked checked = angel.withNode(node -> SyncCommand.showingTransfers(
                "Checking; repaired so far", node, () -> node.call(Upkeep.CHECK, new Upkeep.Check(deep, acceptLoss))));
        boolean lost = new LostPaths(checked.lost(), checked.lostHistory()).any();
        StringBuilder text = new StringBuilder(
                checked.damaged() == 0
                        ? "No damage found%s.\n".formatted(deep ? "" : " in a sample")
                        : "Damaged or missing pieces: %s. Repaired: %s.\n"
                                .formatted(checked.damaged(), checked.repaired()));
        if (!checked.unchecked().isEmpty()) {
            text.append("Not checked, because they cannot be called, are too slow, or lack the newest revision: %s.\n"
                    .formatted(String.join(", ", checked.unchecked())));
        }
        text.append(StatusText.losses(checked.lost(), checked.lostHistory()));
        if (lost) {
            text.append(
                    checked.accepted()
                            ? "These are now out of the tree.\n"
                            : "No friend within reach has these. Until they come back, or you run 'angel check --accept-loss', no friend's copy is whole.\n");
        }
        angel.output()
                .result(
                        checked,
                        text
                                + StatusText.warnings(checked.warnings().stream()
                                        .filter(warning -> !lost || !warning.contains("'angel check'"))
                                        .toList()));
        return lost && !checked.accepted() ? Main.FAILED : Main.DONE;
    }
}
