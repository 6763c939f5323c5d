package angel.cli;

import angel.base.Failure;
import angel.base.Sizes;
import angel.graph.backup.LocalNames;
import angel.node.Erasures;
import java.time.Instant;
import java.util.Locale;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "erase",
        description = "Erase a file or folder for good, with all its history, here and at every friend.")
final class EraseCommand extends Subcommand {
    @Parameters(
            paramLabel = "PATH",
            description = "A path on the drive, such as /Documents/letter.odt. It may be deleted.")
    private String path = "";

    @Option(
            names = "--version",
            paramLabel = "TIME",
            converter = Arguments.Time.class,
            description = "Erase only the version of that time, as 'angel history' lists it.")
    private @Nullable Instant version;

    @Option(names = "--yes", description = "Do not ask first.")
    private boolean yes;

    @Option(names = "--dry-run", description = "Only say what would go.")
    private boolean dryRun;

    @Override
    int run(Main angel) {
        String agreed = null;
        if (dryRun || !yes) {
            Erasures.Outcome preview = angel.withNode(node -> node.call(Erasures.PREVIEW, request(null)));
            if (dryRun) {
                angel.output().result(preview, warning(preview));
                return Main.DONE;
            }
            angel.output().aside(warning(preview) + "Go on? (yes/no)");
            if (!Typed.agrees()) {
                throw new Failure("Nothing was erased: answer yes, or add --yes.");
            }
            agreed = preview.fingerprint();
        }
        Erasures.Request request = request(agreed);
        Erasures.Outcome done =
                angel.withNode(node -> Progress.during(() -> node.call(Erasures.ERASE, request), () -> "Erasing..."));
        String outlook = done.waitingFor().isEmpty()
                ? "No present friend has to sign for it."
                : "It is done once %s signed for it. That goes on while Angel runs, or with 'angel sync'; 'angel status' shows how far it is."
                        .formatted(String.join(" and ", done.waitingFor())
                                + (done.waitingFor().size() == 1 ? " has" : " have"));
        angel.output()
                .result(
                        done,
                        "Erased on this machine: %s.\n%sErasure %s. %s"
                                .formatted(amount(done), yes ? details(done) : warnings(done), done.id(), outlook));
        return Main.DONE;
    }

    private Erasures.Request request(@Nullable String fingerprint) {
        return new Erasures.Request(path, Objects.toString(version, null), fingerprint);
    }

    private String warning(Erasures.Outcome preview) {
        String what = preview.files() + preview.folders() == 0
                ? "the version of %s that was current at %s".formatted(LocalNames.shown(path), version)
                : "%s with all its history and former names".formatted(LocalNames.shown(path));
        return "This erases %s: %s.\n%sIt goes from this machine%s. Not even your phrase brings it back.\n"
                .formatted(
                        what,
                        amount(preview),
                        details(preview),
                        preview.waitingFor().isEmpty()
                                ? ""
                                : " and from " + String.join(" and ", preview.waitingFor()));
    }

    private static String amount(Erasures.Outcome outcome) {
        return Stream.of(
                        count(outcome.folders(), "folder"),
                        count(outcome.files(), "file"),
                        count(outcome.versions(), "version"),
                        Sizes.format(outcome.bytes()))
                .filter(part -> !part.isEmpty())
                .collect(Collectors.joining(", "));
    }

    private static String count(long number, String thing) {
        return number == 0 ? "" : String.format(Locale.ROOT, "%,d %s%s", number, thing, number == 1 ? "" : "s");
    }

    private static String details(Erasures.Outcome outcome) {
        return StatusText.paths("That includes what had this name, and was deleted under another:", outcome.elsewhere())
                + StatusText.paths("What has moved away stays, and loses only its former name:", outcome.staying())
                + (outcome.files() + outcome.folders() == 0
                        ? "What other versions have in common with it stays.\n"
                        : "")
                + warnings(outcome);
    }

    private static String warnings(Erasures.Outcome outcome) {
        return outcome.warnings().stream().map(warning -> "! " + warning + "\n").collect(Collectors.joining());
    }
}
