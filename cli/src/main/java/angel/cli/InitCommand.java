package angel.cli;

import angel.admin.Api;
import angel.base.Failure;
import angel.node.FirstRun;
import angel.node.Home;
import angel.node.HomeLock;
import angel.node.Setup;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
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
        if (angel.home().stage() == Home.Stage.READY && angel.withNode(node -> showUnseen(node, angel.output()))) {
            return Main.DONE;
        }
        HomeLock lock = angel.lockHome();
        try (lock) {
            Setup.run(
                    angel.home(),
                    name,
                    angel.around(),
                    phrase -> show(phrase.words(), phrase.owner().hex(), "\nNext, run 'angel serve'.", angel.output()));
        }
        return Main.DONE;
    }

    /** Returns false unless the home was set up with nobody watching. */
    private boolean showUnseen(Api node, Output output) {
        FirstRun.State state = node.call(FirstRun.STATE);
        if (state.phraseUnseen()) {
            if (name != null) {
                node.call(FirstRun.RENAME, new FirstRun.Name(name));
            }
            List<String> words = node.call(FirstRun.PHRASE).words();
            show(words, state.owner(), "", output);
            node.call(
                    FirstRun.CONFIRM,
                    new FirstRun.Check(IntStream.range(0, words.size())
                            .boxed()
                            .collect(Collectors.toMap(at -> at + 1, words::get))));
        }
        return state.phraseUnseen();
    }

    private static void show(List<String> words, String owner, String next, Output output) {
        output.result(new Identity(String.join(" ", words), owner), sheet(words) + next);
        requireShown();
    }

    static void requireShown() {
        if (System.out.checkError()) {
            throw new Failure(
                    "The recovery phrase could not be printed, so nothing was set up: run this where you can see its output.");
        }
    }

    static String sheet(List<String> phrase) {
        StringBuilder words = new StringBuilder();
        for (int at = 0; at < phrase.size(); at++) {
            words.append(String.format(
                    Locale.ROOT, (at + 1) % WORDS_PER_LINE == 0 ? "%4d. %s\n" : "%4d. %-9s", at + 1, phrase.get(at)));
        }
        return """
                Your recovery phrase:

                %s
                Write it on paper and keep it away from this machine. It is shown only now, and stored nowhere.
                With it and one friend you get everything back. Without it nobody can, and with it anybody can.
                """.formatted(words);
    }
}
