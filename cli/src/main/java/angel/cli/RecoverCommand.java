package angel.cli;

import static java.util.Objects.requireNonNull;

import angel.base.Sizes;
import angel.keys.secret.Phrase;
import angel.node.HomeLock;
import angel.node.Recovery;
import angel.peer.Address;
import java.util.concurrent.atomic.AtomicLong;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "recover",
        description = "Set up an empty home from the phrase, read from standard input, and one friend.")
final class RecoverCommand extends Subcommand {
    private static final Pattern WORD = Pattern.compile("\\p{L}+");
    private static final int WORDS = 24;

    @Option(
            names = "--from",
            required = true,
            paramLabel = "HOST:PORT",
            converter = Arguments.HostAndPort.class,
            description = "A friend's node.")
    private @Nullable Address from;

    @Override
    int run(Main angel) {
        Recovery.requireEmpty(angel.home());
        if (Output.isTerminal()) {
            angel.output()
                    .aside("Type the 24 words of your recovery phrase. The first four letters of each are enough.");
        }
        Phrase phrase = Typed.read(
                System.in,
                Output.isTerminal(),
                Phrase::parse,
                text -> WORD.matcher(text).results().count() >= WORDS);
        HomeLock lock = angel.lockHome();
        try (lock) {
            AtomicLong fetched = new AtomicLong();
            Recovery recovery = new Recovery(angel.home(), phrase, requireNonNull(from), angel.around());
            Recovery.Result result = Progress.during(
                    () -> recovery.run(fetched::addAndGet),
                    () -> "Fetching your folders: " + Sizes.format(fetched.get()));
            angel.output()
                    .result(
                            result,
                            """
                    Recovered %s at revision %s: %s, %s. Friends: %s.
                    Now run 'angel serve'. The drive works at once, with a new password, while the content comes back.
                    """.formatted(
                                                    result.name(),
                                                    result.revision(),
                                                    StatusText.files(result.files()),
                                                    Sizes.format(result.bytes()),
                                                    String.join(", ", result.friends()))
                                    + StatusText.warnings(result.warnings()));
        }
        return Main.DONE;
    }
}
