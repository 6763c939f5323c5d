package angel.cli;

import angel.admin.BackupRoutes;
import angel.graph.backup.Report;
import java.time.Instant;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "restore",
        description =
                "Write a folder's contents, or a file, into a local folder. Exits with 1 if anything was skipped or may be inconsistent.")
final class RestoreCommand extends Subcommand {
    @Parameters(paramLabel = "PATH", description = "The file or folder on the drive. It may have been deleted.")
    private String path = "";

    @Option(names = "--to", required = true, paramLabel = "DIR", description = "The local folder; made if missing.")
    private String to = "";

    @Option(
            names = "--at",
            paramLabel = "TIME",
            converter = Arguments.Time.class,
            description = "Restore it as it stood then, such as 2026-12-20T09:30 or '3 days ago'. Default: the newest.")
    private @Nullable Instant at;

    @Option(
            names = "--overwrite",
            description = "Replace files and links that differ, keeping their owners. Never removes a folder.")
    private boolean overwrite;

    @Override
    int run(Main angel) {
        BackupRoutes.Restore request =
                new BackupRoutes.Restore(path, Objects.toString(at, null), Shell.absolute(to), overwrite);
        Report report = angel.withNode(node ->
                Progress.measuring(() -> node.call(BackupRoutes.RESTORE, request), Gauges.restore(node, path, at)));
        BackupText.tell(report, angel.output());
        angel.output().result(report, BackupText.restored(report, request.to()));
        return report.skipped() == 0 ? Main.DONE : Main.FAILED;
    }
}
