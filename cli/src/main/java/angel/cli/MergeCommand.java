package angel.cli;

import angel.node.Upkeep;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "merge",
        description = "Bring in changes that friends hold from another machine. Reads the phrase from standard input.")
final class MergeCommand extends Subcommand {
    @Option(
            names = "--discard",
            description = "Give those changes up instead, and have friends drop them. It needs no phrase.")
    private boolean discard;

    @Override
    int run(Main angel) {
        if (discard) {
            return SyncCommand.report(angel, angel.withNode(node -> node.call(Upkeep.DISCARD)));
        }
        angel.home().requireReady();
        Upkeep.Merge request =
                new Upkeep.Merge(String.join(" ", Typed.phrase(angel.output()).words()));
        return SyncCommand.report(
                angel,
                angel.withNode(
                        node -> SyncCommand.showingTransfers("Merging", node, () -> node.call(Upkeep.MERGE, request))));
    }
}
