package angel.cli;

import angel.admin.Api;
import angel.base.Sizes;
import angel.keys.secret.Phrase;
import angel.node.Home;
import angel.node.HomeLock;
import angel.node.LostPaths;
import angel.node.Makeover;
import angel.node.Origin;
import angel.node.Recovery;
import angel.node.Service;
import angel.targets.Site;
import java.time.Duration;
import java.time.Instant;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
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
                    "A friend's node, several with commas between them, a target, or a folder that 'friend export' wrote.")
    private String from = "";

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
        if (angel.home().stage() == Home.Stage.READY) {
            // Before the phrase is asked for.
            angel.withNode(node -> {
                Makeover.requireRoom(angel.home(), node);
                return true;
            });
        }
        Optional<Api> running = angel.runningNode();
        Site.Login login = bucket.login(from);
        Origin source = Origin.of(from, before, login);
        Phrase phrase = Typed.phrase(angel.output());
        return running.isPresent()
                ? report(angel, through(running.get(), phrase, login), "The")
                : report(angel, here(angel, source, phrase), "Now run 'angel serve'. The");
    }

    private Recovery.Result through(Api node, Phrase phrase, Site.@Nullable Login login) {
        Service.Recover request =
                new Service.Recover(String.join(" ", phrase.words()), from, Objects.toString(before, null), login);
        return Progress.during(
                () -> node.call(Service.RECOVER, request),
                () -> "Fetching: "
                        + Sizes.format(node.call(Service.RECOVERY_PROGRESS).bytes()));
    }

    private static Recovery.Result here(Main angel, Origin source, Phrase phrase) {
        HomeLock lock = angel.lockHome();
        try (lock) {
            AtomicLong fetched = new AtomicLong();
            Recovery recovery = new Recovery(angel.home(), phrase, source, angel.around(), fetched::addAndGet);
            return Progress.during(
                    () -> Makeover.recover(angel.home(), angel.around(), recovery),
                    () -> "Fetching: " + Sizes.format(fetched.get()));
        }
    }

    private static int report(Main angel, Recovery.Result result, String next) {
        Duration age = Duration.between(
                Instant.parse(result.time()), angel.around().clock().instant());
        angel.output()
                .result(
                        result,
                        """
                    Recovered %s as it was %s, at %s: revision %s, %s, %s. Hosts: %s.
                    %s%s drive works at once, with the password that 'angel drive' shows, while the content comes back.
                    """.formatted(
                                        result.name(),
                                        ago(age),
                                        result.time(),
                                        result.revision(),
                                        StatusText.files(result.files()),
                                        Sizes.format(result.bytes()),
                                        String.join(", ", result.friends()),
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

    private static String ago(Duration age) {
        if (age.toDays() > 1) {
            return age.toDays() + " days ago";
        } else if (age.toHours() > 1) {
            return age.toHours() + " hours ago";
        }
        return age.toMinutes() > 1 ? age.toMinutes() + " minutes ago" : "a moment ago";
    }
}
