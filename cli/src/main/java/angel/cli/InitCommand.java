package angel.cli;

import angel.base.Failure;
import angel.keys.secret.Phrase;
import angel.node.HomeLock;
import angel.node.Setup;
import java.io.PrintStream;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(name = "init", description = "Create an identity and show its recovery phrase, once.")
final class InitCommand extends Subcommand {
    private static final int WORDS_PER_LINE = 4;

    record Identity(String phrase, String owner) {}

    @Option(
            names = "--name",
            paramLabel = "NAME",
            description = "What friends will call this node. Default: the machine's name.")
    private @Nullable String name;

    @Override
    int run(Main angel) {
        HomeLock lock = angel.lockHome();
        try (lock) {
            Setup.run(angel.home(), name, angel.around(), phrase -> {
                angel.output()
                        .result(
                                new Identity(
                                        String.join(" ", phrase.words()),
                                        phrase.owner().hex()),
                                sheet(phrase) + "\nNext, run 'angel serve'.");
                requireShown(System.out);
            });
        }
        return Main.DONE;
    }

    static void requireShown(PrintStream stream) {
        if (stream.checkError()) {
            throw new Failure(
                    "The recovery phrase could not be printed, so nothing was set up: run this where you can see its output.");
        }
    }

    static String sheet(Phrase phrase) {
        StringBuilder words = new StringBuilder();
        for (int at = 0; at < phrase.words().size(); at++) {
            words.append(String.format(
                    Locale.ROOT,
                    (at + 1) % WORDS_PER_LINE == 0 ? "%4d. %s\n" : "%4d. %-9s",
                    at + 1,
                    phrase.words().get(at)));
        }
        return """
                Your recovery phrase:

                %s
                Write it on paper and keep it away from this machine. It is shown only now, and stored nowhere.
                With it and one friend you get everything back. Without it nobody can, and with it anybody can.
                """.formatted(words);
    }
}
