package angel.cli;

import static angel.graph.backup.LocalNames.shown;

import angel.admin.BackupRoutes;
import angel.base.Durations;
import angel.base.Sizes;
import angel.graph.backup.LocalNames;
import angel.graph.backup.Report;
import java.time.Duration;
import java.util.List;
import java.util.stream.Collectors;

/** Backups and restores in words. */
final class BackupText {
    private BackupText() {}

    static String of(BackupRoutes.Backup backup) {
        StringBuilder text = new StringBuilder("%s -> %s, every %s\n"
                .formatted(
                        shown(backup.source()),
                        shown(backup.to()),
                        Durations.format(Duration.ofSeconds(backup.everySeconds()))));
        if (!backup.excludes().isEmpty()) {
            text.append(backup.excludes().stream()
                    .map(LocalNames::shown)
                    .collect(Collectors.joining(", ", "  without ", "\n")));
        }
        if (backup.lastRun() == null) {
            text.append("  has not run yet");
        } else if (backup.failed()) {
            text.append("  failed at ").append(backup.lastRun());
        } else {
            text.append("  last run %s: %s%s"
                    .formatted(backup.lastRun(), StatusText.files(backup.files()), count(backup.skipped(), "skipped")));
        }
        text.append(backup.running() ? "; running now" : "; due " + backup.nextRun());
        backup.skippedFiles()
                .forEach(file -> text.append("\n  ! %s has had no current copy since %s. %s"
                        .formatted(shown(file.path()), file.since(), shown(file.reason()))));
        long unnamed = backup.gap() == null
                ? 0
                : backup.gap().files() - backup.skippedFiles().size();
        if (unnamed > 0) {
            text.append("\n  ! %d that are not named here have no current copy: 'angel backup run' names them."
                    .formatted(unnamed));
        }
        return text.toString();
    }

    static String noLongerExcluded(BackupRoutes.Backup backup) {
        return backup.noLongerExcluded().stream()
                .map(glob -> "'" + shown(glob) + "'")
                .collect(Collectors.joining(", ", "No longer excluded: ", "."));
    }

    static String of(BackupRoutes.Ran ran) {
        Report report = ran.report();
        String heading = "%s -> %s: ".formatted(shown(ran.source()), shown(ran.to()));
        if (ran.error() != null) {
            return heading + "failed.";
        }
        return heading
                + "%s, %s new or changed (%s)"
                        .formatted(StatusText.files(report.files()), report.copied(), Sizes.format(report.bytes()))
                + count(report.moved(), "renamed")
                + count(report.removed(), "moved to history")
                + count(report.skipped(), "skipped")
                + ".";
    }

    static String restored(Report report, String folder) {
        return "Restored %s (%s) to %s%s."
                .formatted(
                        report.copied() == report.files()
                                ? StatusText.files(report.files())
                                : report.copied() + " of " + StatusText.files(report.files()),
                        Sizes.format(report.bytes()),
                        shown(folder),
                        report.skipped() == 0 && report.copied() < report.files()
                                ? "; the others were there already"
                                : count(report.skipped(), "skipped or in doubt"));
    }

    static String of(String doing, BackupRoutes.SoFar soFar) {
        return "%s: %s, %s copied".formatted(doing, StatusText.files(soFar.files()), Sizes.format(soFar.bytes()));
    }

    /** Names what was skipped or is worth knowing, on standard error. */
    static void tell(Report report, Output output) {
        tell("", report.notices(), output);
        tell("! ", report.problems(), output);
        if (report.skipped() > report.problems().size()) {
            output.aside("! And %s more."
                    .formatted(report.skipped() - report.problems().size()));
        }
    }

    private static void tell(String prefix, List<Report.Finding> findings, Output output) {
        findings.forEach(finding -> output.aside(prefix + shown(finding.path()) + ": " + shown(finding.reason())));
    }

    private static String count(long count, String what) {
        return count == 0 ? "" : ", %s %s".formatted(count, what);
    }
}
