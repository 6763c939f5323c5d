package angel.cli;

import angel.admin.Api;
import angel.base.Failure;
import angel.base.Sizes;
import angel.keys.secret.Phrase;
import angel.node.Home;
import angel.node.HomeLock;
import angel.node.LostPaths;
import angel.node.Makeover;
import angel.node.Origin;
import angel.node.Recovery;
import angel.node.RecoveryPreview;
import angel.node.RecoveryTrial;
import angel.node.Service;
import angel.targets.Site;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "recover",
        description =
                "Set up an empty home from the phrase, read from standard input, and one friend. Exits with 1 if anything is lost.")
final class RecoverCommand extends Subcommand {
    @Option(
            names = "--from",
            required = true,
            paramLabel = "HOST:PORT|DIR|s3://BUCKET/PREFIX",
            converter = Arguments.From.class,
            description =
                    "A friend's node, a target, or a folder that 'friend export' wrote. May be given several times.")
    private List<String> from = new ArrayList<>();

    @Option(
            names = "--dry-run",
            description =
                    "Only try: find the hosts, open the newest revision and read a sample of files. Changes nothing, anywhere. Exits with 0 if a recovery would work.")
    private boolean dryRun;

    @Option(
            names = "--only",
            description = "Take the source's own state, whatever other hosts have, and leave the source unchanged.")
    private boolean only;

    @Option(
            names = "--accept-erasures",
            description =
                    "Go on even if files that a source or a plugged-in target still has were erased at other hosts. It then loses them too.")
    private boolean acceptErasures;

    @Option(names = "--yes", description = "Do not ask before locking the old machine out.")
    private boolean yes;

    @Option(
            names = "--before",
            paramLabel = "TIME",
            converter = Arguments.Time.class,
            description =
                    "Take the state that a host with a hold had at this time. Later erasures are cancelled, and later changes not merged in.")
    private @Nullable Instant before;

    @Mixin
    private BucketOptions bucket = new BucketOptions();

    @Override
    int run(Main angel) {
        if (!dryRun && angel.home().stage() == Home.Stage.READY) {
            // Before the phrase is asked for.
            angel.withNode(node -> {
                Makeover.requireRoom(angel.home(), node);
                return true;
            });
        }
        Site.Login login =
                bucket.login(from.stream().filter(Site::isBucket).findFirst().orElse(from.get(0)));
        Origin source = Origin.of(from, only, before, login);
        Phrase phrase = Typed.phrase(angel.output());
        if (Output.isTerminal()) {
            angel.output().aside("Looking for your files.");
        }
        if (dryRun) {
            return report(angel, RecoveryTrial.run(phrase, source, angel.around()));
        }
        Optional<Api> running = angel.runningNode();
        return running.isPresent()
                ? report(angel, through(angel, running.get(), phrase, login), "The")
                : report(angel, here(angel, source, phrase), "Now run 'angel serve'. The");
    }

    private Recovery.Result through(Main angel, Api node, Phrase phrase, Site.@Nullable Login login) {
        Function<Boolean, Service.Recover> request = accepted -> new Service.Recover(
                String.join(" ", phrase.words()),
                from.get(0),
                from.subList(1, from.size()),
                Objects.toString(before, null),
                login,
                only,
                accepted);
        RecoveryPreview preview =
                node.call(Service.RECOVERY_TRIAL, request.apply(false)).preview();
        confirm(angel, preview);
        return Progress.during(
                () -> node.call(
                        Service.RECOVER,
                        request.apply(acceptErasures || !preview.erasures().isEmpty())),
                () -> fetching(node.call(Service.RECOVERY_PROGRESS).bytes()));
    }

    private Recovery.Result here(Main angel, Origin source, Phrase phrase) {
        HomeLock lock = angel.lockHome();
        try (lock) {
            AtomicLong fetched = new AtomicLong();
            Recovery recovery = new Recovery(angel.home(), phrase, source, angel.around(), fetched::addAndGet);
            return Progress.during(
                    () -> Makeover.recover(
                            angel.home(), angel.around(), () -> recovery.run(preview -> confirm(angel, preview))),
                    () -> fetching(fetched.get()));
        }
    }

    private static String fetching(long bytes) {
        return bytes == 0 ? "" : "Fetching: " + Sizes.format(bytes);
    }

    /** Says what the recovery will do, and throws unless it may. */
    private void confirm(Main angel, RecoveryPreview preview) {
        boolean asks = !yes && Output.isTerminal();
        boolean erases = !acceptErasures && !preview.erasures().isEmpty();
        if (erases && !asks) {
            preview.requireNoErasures();
        }
        angel.output()
                .aside(describe(angel, preview)
                        + "Recovering locks the machine '%s' out: if it still runs, its drive turns read-only. To rehearse instead, add --dry-run.\n"
                                .formatted(preview.name())
                        + StatusText.warnings(preview.warnings()));
        if (asks) {
            angel.output()
                    .aside(
                            erases
                                    ? "A recovery from %s alone, with --only, would get those files back. Go on, and give them up? (yes/no)"
                                            .formatted(preview.erasedFilesAt().get(0))
                                    : "Go on? (yes/no)");
            if (!Typed.agrees()) {
                throw new Failure("Nothing was changed.");
            }
        }
    }

    private static String describe(Main angel, RecoveryPreview preview) {
        return "Found %s as it was %s, at %s: revision %s, %s, %s. Read from: %s.%s\n"
                .formatted(
                        preview.name(),
                        ago(angel, preview.time()),
                        preview.time(),
                        preview.revision(),
                        StatusText.files(preview.files()),
                        Sizes.format(preview.bytes()),
                        String.join(", ", preview.hosts()),
                        preview.unreached().isEmpty()
                                ? ""
                                : " Not reached, and may have something newer: %s."
                                        .formatted(String.join(", ", preview.unreached())));
    }

    private int report(Main angel, RecoveryTrial.Result trial) {
        boolean stops = !acceptErasures && !trial.preview().erasures().isEmpty();
        String verdict;
        if (trial.unreadable() > 0) {
            verdict =
                    "A recovery would lose files: %d of the %d tried cannot be read. Connect more hosts, or run 'angel check --deep' on the machine."
                            .formatted(trial.unreadable(), trial.unreadable() + trial.sampled());
        } else if (!trial.works()) {
            verdict =
                    "A recovery may lose files, since these hosts do not have this revision whole. Connect more hosts, or run 'angel check --deep' on the machine.";
        } else if (stops) {
            verdict =
                    "A recovery would stop at an erasure: recover from %s alone with --only to get the erased files back, or add --accept-erasures."
                            .formatted(trial.preview().erasedFilesAt().get(0));
        } else {
            verdict = "A recovery would work: a sample of %s was read.".formatted(StatusText.files(trial.sampled()));
        }
        angel.output()
                .result(
                        trial,
                        describe(angel, trial.preview()) + verdict + " Nothing was changed.\n"
                                + StatusText.warnings(trial.preview().warnings()));
        return trial.works() && !stops ? Main.DONE : Main.FAILED;
    }

    private static int report(Main angel, Recovery.Result result, String next) {
        angel.output()
                .result(
                        result,
                        """
                    Recovered %s as it was %s, at %s: revision %s, %s, %s. Hosts: %s.
                    %s%s drive works at once, with the password that 'angel drive' shows, while the content comes back.
                    """.formatted(
                                        result.name(),
                                        ago(angel, result.time()),
                                        result.time(),
                                        result.revision(),
                                        StatusText.files(result.files()),
                                        Sizes.format(result.bytes()),
                                        result.friends().isEmpty() ? "none" : String.join(", ", result.friends()),
                                        (result.lost().isEmpty()
                                                                || result.unreached()
                                                                        .isEmpty()
                                                        ? ""
                                                        : "%s could not be asked, and may have what follows: connect them, and run 'angel check'.\n"
                                                                .formatted(String.join(" and ", result.unreached())))
                                                + StatusText.losses(result.lost(), result.lostHistory()),
                                        next)
                                + StatusText.warnings(result.warnings()));
        return new LostPaths(result.lost(), result.lostHistory()).any() ? Main.FAILED : Main.DONE;
    }

    private static String ago(Main angel, String time) {
        Duration age =
                Duration.between(Instant.parse(time), angel.around().clock().instant());
        if (age.toDays() > 1) {
            return age.toDays() + " days ago";
        } else if (age.toHours() > 1) {
            return age.toHours() + " hours ago";
        }
        return age.toMinutes() > 1 ? age.toMinutes() + " minutes ago" : "a moment ago";
    }
}
