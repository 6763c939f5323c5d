package angel.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import picocli.CommandLine;

class ExamplesTest {
    private static final Pattern CALL = Pattern.compile("angel ([^#<>&)]*)");
    private static final Pattern WORD = Pattern.compile("'[^']*'|\\S+");

    private static Stream<CommandLine> all(CommandLine command) {
        return Stream.concat(
                Stream.of(command), command.getSubcommands().values().stream().flatMap(ExamplesTest::all));
    }

    private static String[] arguments(String example) {
        String call = CALL.matcher(example).results().findFirst().orElseThrow().group(1);
        return WORD.matcher(call)
                .results()
                .map(word -> word.group().replace("'", ""))
                .toArray(String[]::new);
    }

    @Test
    void everyCommandsHelpEndsWithExamplesThatItAccepts() {
        assertThat(all(Main.commandLine(Main.COMMANDS))).allSatisfy(command -> {
            String name = command.getCommandSpec().qualifiedName();
            assertThat(Examples.of(command.getCommandSpec()))
                    .as("the examples of '%s' in examples.txt", name)
                    .isNotEmpty()
                    .allSatisfy(example -> {
                        assertThat(example).contains(name).hasSizeLessThan(79);
                        assertThat(command.getUsageMessage()).contains("Examples:", example);
                        Main.commandLine(Main.COMMANDS).parseArgs(arguments(example));
                    });
        });
    }
}
