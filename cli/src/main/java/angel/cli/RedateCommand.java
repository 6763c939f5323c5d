package angel.cli;

import angel.admin.HistoryRoutes;
import angel.base.Failure;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(name = "redate", description = "Correct the dates of changes that were made while the clock was ahead.")
final class RedateCommand extends Subcommand {
    @Option(names = "--yes", description = "Do not ask first.")
    private boolean yes;

    @Override
    int run(Main angel) {
        if (!yes) {
            angel.output()
                    .aside(
                            "Changes that are dated after this machine's clock get earlier dates, for good. No file changes.\nIs the clock right? (yes/no)");
            if (!Typed.agrees()) {
                throw new Failure("No date was changed: answer yes, or add --yes.");
            }
        }
        HistoryRoutes.Redated done = angel.withNode(node -> node.call(HistoryRoutes.REDATE));
        angel.output()
                .result(
                        done,
                        done.seconds() == 0
                                ? "No change was dated in the future."
                                : "No change is dated in the future any more. 'angel history' lists the new times.");
        return Main.DONE;
    }
}
