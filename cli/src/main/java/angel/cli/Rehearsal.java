package angel.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** Runs everyday commands on a throwaway home, so that the launcher can have Java archive the classes that they load. */
final class Rehearsal {
    private Rehearsal() {}

    /** Takes an empty folder, which the launcher removes afterwards. */
    public static void main(String[] arguments) throws IOException {
        Path scratch = Path.of(arguments[0]);
        Path source = Files.createDirectory(scratch.resolve("source"));
        Files.writeString(source.resolve("file"), "text ".repeat(1000));
        List<List<String>> commands = List.of(
                List.of("init", "--name", "rehearsal"),
                List.of("backup", "add", source.toString(), "--to", "/source"),
                List.of("backup", "run"),
                List.of("status"),
                List.of("status", "--json"));
        for (List<String> command : commands) {
            Main.execute(
                    Stream.concat(Stream.of("--home", scratch.resolve("home").toString()), command.stream())
                            .toArray(String[]::new));
        }
        System.exit(Main.DONE);
    }
}
