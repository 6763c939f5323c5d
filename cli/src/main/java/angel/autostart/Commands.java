package angel.autostart;

import angel.base.Texts;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;

/** Runs a service manager's commands, and spells them for people. */
final class Commands {
    private static final int MAX_SAID = 300;

    private Commands() {}

    /** Returns why it failed, if it did. */
    static Optional<String> run(List<String> command) {
        try {
            Process process =
                    new ProcessBuilder(command).redirectErrorStream(true).start();
            process.getOutputStream().close();
            String said;
            try (InputStream output = process.getInputStream()) {
                said = new String(output.readAllBytes(), Charset.defaultCharset());
            }
            int status = process.onExit().join().exitValue();
            String reason = said.isBlank() ? "status " + status : said.strip().replaceAll("\\s+", " ");
            return status == 0
                    ? Optional.empty()
                    : Optional.of("'%s' failed (%s).".formatted(shown(command), Texts.printable(reason, MAX_SAID)));
        } catch (IOException e) {
            return Optional.of("'%s' cannot be run, and may not be installed.".formatted(command.get(0)));
        }
    }

    static String shown(List<String> command) {
        return command.stream()
                .map(word -> word.matches("[\\w./:\\\\-]+") ? word : '"' + word + '"')
                .collect(Collectors.joining(" "));
    }
}
