package angel.cli;

import angel.admin.Api;
import angel.admin.BackupRoutes;
import angel.admin.Uncovered;
import angel.graph.backup.LocalNames;
import angel.graph.backup.Report;
import angel.node.Upkeep;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(name = "unsent", description = "List the files that no friend has got, and take them out if asked to.")
final class UnsentCommand extends Subcommand {
    @Option(
            names = "--to",
            paramLabel = "DIR",
            description = "Write them into this folder, each under its path on the drive.")
    private @Nullable String to;

    @Override
    int run(Main angel) {
        return angel.withNode(node -> {
            Uncovered unsent = node.call(Upkeep.UNSENT);
            long skipped = to == null ? 0 : restore(node, unsent, Shell.absolute(to), angel.output());
            String heading =
                    to == null ? "No friend has got these:" : "Written into %s:".formatted(LocalNames.shown(to));
            angel.output()
                    .result(
                            unsent,
                            unsent.files() == 0
                                    ? "A friend has got every file."
                                    : StatusText.paths(heading, unsent.paths())
                                            + (unsent.more()
                                                    ? "There are more: use 'angel restore /' for everything."
                                                    : ""));
            return skipped == 0 && !(unsent.more() && to != null) ? Main.DONE : Main.FAILED;
        });
    }

    private static long restore(Api node, Uncovered unsent, String folder, Output output) {
        long skipped = 0;
        for (String path : unsent.paths()) {
            Report report = node.call(
                    BackupRoutes.RESTORE,
                    new BackupRoutes.Restore(path, null, folder + path.substring(0, path.lastIndexOf('/')), false));
            BackupText.tell(report, output);
            skipped += report.skipped();
        }
        return skipped;
    }
}
