package angel.cli;

import angel.admin.HistoryRoutes;
import angel.base.Sizes;
import java.util.List;
import java.util.stream.Collectors;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(name = "history", description = "List the versions of a file, or a folder's points in time, newest first.")
final class HistoryCommand extends Subcommand {
    @Parameters(
            paramLabel = "PATH",
            description = "A path on the drive, such as /Documents/letter.odt. It may be deleted.")
    private String path = "";

    @Override
    int run(Main angel) {
        List<HistoryRoutes.Line> lines = List.of(angel.<HistoryRoutes.Line[]>withNode(
                node -> node.call(HistoryRoutes.HISTORY, new HistoryRoutes.Query(path))));
        angel.output()
                .result(lines, lines.stream().map(HistoryCommand::describe).collect(Collectors.joining("\n")));
        return Main.DONE;
    }

    private static String describe(HistoryRoutes.Line line) {
        return "%-27s  %10s%s%s"
                .formatted(
                        line.time(),
                        line.folder() ? "folder" : Sizes.format(line.size()),
                        line.changedWhileRead() ? "  changed while it was read: may be inconsistent" : "",
                        line.deleted() ? "  deleted or moved away " + line.deletedAt() : "");
    }
}
