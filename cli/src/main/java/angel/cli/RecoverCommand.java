package angel.cli;

import static java.util.Objects.requireNonNull;

import angel.base.Failure;
import angel.base.Sizes;
import angel.keys.secret.Phrase;
import angel.node.HomeLock;
import angel.node.LostPaths;
import angel.node.Recovery;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "recover",
        description =
                "Set up an empty home from the phrase, read from standard input, and one friend. Exits with 1 if anything is lost.")
final class RecoverCommand extends Subcommand {
    @Option(
            names = "--from",
            required = true,
            paramLabel = "HOST:PORT|DIR",
            converter = Arguments.Origin.class,
            description = "A friend's node, or a folder that 'friend export' wrote.")
    private Recovery.@Nullable Source from;

    @Option(
            names = "--before",
            paramLabel = "TIME",
            converter = Arguments.Time.class,
            description =
                    "Take the state that a host with a hold had at this time. Later changes are given up, and later erasures cancelled.")
    private @Nullable Instant before;

    private Recovery.Source source() {
        if (from instanceof Recovery.Source.Node node) {
            return new Recovery.Source.Node(node.address(), before);
        } else if (before != null) {
            throw new Failure(
                    "A folder keeps no earlier states: give --from the address of a friend with a hold, or leave --before out.");
        }
        return requireNonNull(from);
    }

    @Override
    int run(Main angel) {
        Recovery.requireEmpty(angel.home());
        Recovery.Source source = source();
        Phrase phrase = Typed.phrase(angel.output());
        HomeLock lock = angel.lockHome();
        try (lock) {
            AtomicLong fetched = new AtomicLong();
            Recovery recovery = new Recovery(angel.home(), phrase, source, angel.around(), fetched::addAndGet);
            Recovery.Result result = Progress.during(recovery::run, () -> "Fetching: " + Sizes.format(fetched.get()));
            Duration age = Duration.between(
                    Instant.parse(result.time()), angel.around().clock().instant());
            angel.output()
                    .result(
                            result,
                            """
                    Recovered %s as it was %s, at %s: revision %s, %s, %s. Friends: %s.
                    %sNow run 'angel serve'. The drive works at once, with a new password, while the content comes back.
                    """.formatted(
                                                    result.name(),
                                                    ago(age),
                                                    result.time(),
                                                    result.revision(),
                                                    StatusText.files(result.files()),
                                                    Sizes.format(result.bytes()),
                                                    String.join(", ", result.friends()),
                                                    StatusText.losses(result.lost(), result.lostHistory()))
                                    + StatusText.warnings(result.warnings()));
            return new LostPaths(result.lost(), result.lostHistory()).any() ? Main.FAILED : Main.DONE;
        }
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
