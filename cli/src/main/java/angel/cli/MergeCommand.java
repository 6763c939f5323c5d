package angel.cli;

import angel.node.Upkeep;
import picocli.CommandLine.Command;

@Command(
        name = "merge",
        description = "Bring in changes that friends hold from another machine. Reads the phrase from standard input.")
final class MergeCommand extends Subcommand {
    @Override
    int run(Main angel) {
        angel.home().requireReady();
        Upkeep.Merge request =
                new Upkeep.Merge(String.join(" ", Typed.phrase(angel.output()).words()));
        return SyncCommand.report(
                angel,
                angel.withNode(
                        node -> SyncCommand.showingTransfers("Merging", node, () -> node.call(Upkeep.MERGE, request))));
    }
}
