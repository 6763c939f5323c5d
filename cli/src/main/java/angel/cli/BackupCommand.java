package angel.cli;

import static angel.graph.backup.LocalNames.shown;

import angel.admin.BackupRoutes;
import angel.admin.BackupRoutes.Backup;
import angel.admin.BackupRoutes.Choice;
import angel.admin.BackupRoutes.Ran;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "backup",
        description = "Back local folders up into the drive, on a schedule.",
        subcommands = {
            BackupCommand.Add.class,
            BackupCommand.SetOptions.class,
            BackupCommand.Run.class,
            BackupCommand.ListAll.class,
            BackupCommand.Remove.class
        })
final class BackupCommand {

    private static Choice choice(String typed) {
        return new Choice(Shell.absolute(typed), typed);
    }

    @Command(
            name = "add",
            description =
                    "Add a folder. With the same DIR and PATH again, set its interval and excludes anew; 'backup set' changes only one.")
    static final class Add extends Subcommand {
        @Parameters(paramLabel = "DIR", description = "The local folder.")
        private String source = "";

        @Option(names = "--to", required = true, paramLabel = "PATH", description = "Its folder on the drive.")
        private String to = "";

        @Option(
                names = "--every",
                paramLabel = "DURATION",
                converter = Arguments.Span.class,
                description = "How often a running node backs it up, such as 12h. Default: 1h.")
        private @Nullable Duration every;

        @Option(
                names = "--exclude",
                paramLabel = "GLOB",
                description = "What to leave out, such as '*.tmp', 'cache/' or '/build/**/*.o'. Can be repeated.")
        private List<String> excludes = new ArrayList<>();

        @Option(names = "--merge", description = "Accept a PATH that holds other files.")
        private boolean merge;

        @Override
        int run(Main angel) {
            BackupRoutes.Add request = new BackupRoutes.Add(
                    Shell.absolute(source), to, every == null ? null : every.toSeconds(), excludes, merge);
            Backup added = angel.withNode(node -> node.call(BackupRoutes.ADD, request));
            if (!added.noLongerExcluded().isEmpty()) {
                angel.output()
                        .aside(BackupText.noLongerExcluded(added)
                                + " To keep that out, run 'angel backup set' with --exclude before the next run.");
            }
            angel.output()
                    .result(
                            added,
                            BackupText.of(added)
                                    + "\n\nIt runs by itself while 'angel serve' does. 'angel backup run' runs it now.");
            return Main.DONE;
        }
    }

    @Command(name = "set", description = "Change a backup. What is not given stays as it is.")
    static final class SetOptions extends Subcommand {
        @Parameters(paramLabel = "DIR|PATH", description = "The local folder, or its folder on the drive.")
        private String which = "";

        @Option(
                names = "--every",
                paramLabel = "DURATION",
                converter = Arguments.Span.class,
                description = "How often a running node backs it up, such as 12h.")
        private @Nullable Duration every;

        @Option(
                names = "--exclude",
                paramLabel = "GLOB",
                description = "Leave this out too, beside what is excluded already. Can be repeated.")
        private List<String> exclude = new ArrayList<>();

        @Option(
                names = "--no-exclude",
                paramLabel = "GLOB",
                description = "Drop this exclude, so that what it matches is backed up. Can be repeated.")
        private List<String> noLongerExclude = new ArrayList<>();

        @Override
        int run(Main angel) {
            BackupRoutes.Change request = new BackupRoutes.Change(
                    choice(which), every == null ? null : every.toSeconds(), exclude, noLongerExclude);
            Backup changed = angel.withNode(node -> node.call(BackupRoutes.SET, request));
            if (!changed.noLongerExcluded().isEmpty()) {
                angel.output().aside(BackupText.noLongerExcluded(changed));
            }
            angel.output().result(changed, BackupText.of(changed));
            return Main.DONE;
        }
    }

    @Command(name = "run", description = "Back up now. Exits with 1 if anything was skipped.")
    static final class Run extends Subcommand {
        @Parameters(
                paramLabel = "DIR|PATH",
                arity = "0..1",
                description = "One backup, by its local folder or that on the drive. Default: all.")
        private @Nullable String only;

        @Option(
                names = "--accept-missing",
                description =
                        "Take an empty source, or a disk that is no longer mounted, to mean that its files were deleted. For one backup at a time.")
        private boolean acceptMissing;

        @Override
        int run(Main angel) {
            BackupRoutes.Run request = new BackupRoutes.Run(only == null ? null : choice(only), acceptMissing);
            List<Ran> runs = List.of(angel.<Ran[]>withNode(
                    node -> Progress.measuring(() -> node.call(BackupRoutes.RUN, request), Gauges.backup(node))));
            for (Ran ran : runs) {
                BackupText.tell(ran.report(), angel.output());
                if (ran.error() != null) {
                    angel.output().aside(ran.error());
                }
            }
            angel.output().result(runs, runs.stream().map(BackupText::of).collect(Collectors.joining("\n")));
            return runs.stream()
                            .allMatch(ran -> ran.error() == null && ran.report().skipped() == 0)
                    ? Main.DONE
                    : Main.FAILED;
        }
    }

    @Command(name = "list", description = "List the backups, with their last and next runs.")
    static final class ListAll extends Subcommand {
        @Override
        int run(Main angel) {
            List<Backup> backups = List.of(angel.<Backup[]>withNode(node -> node.call(BackupRoutes.LIST)));
            String text = backups.stream().map(BackupText::of).collect(Collectors.joining("\n"));
            angel.output()
                    .result(
                            backups,
                            backups.isEmpty() ? "No backups yet: run 'angel backup add DIR --to PATH'." : text);
            return Main.DONE;
        }
    }

    @Command(name = "remove", description = "Stop backing a folder up. Its copy stays on the drive.")
    static final class Remove extends Subcommand {
        @Parameters(paramLabel = "DIR|PATH", description = "The local folder, or its folder on the drive.")
        private String which = "";

        @Override
        int run(Main angel) {
            Backup removed = angel.withNode(node -> node.call(BackupRoutes.REMOVE, choice(which)));
            angel.output()
                    .result(
                            removed,
                            "%s is no longer backed up. Its copy stays in %s."
                                    .formatted(shown(removed.source()), shown(removed.to())));
            return Main.DONE;
        }
    }
}
