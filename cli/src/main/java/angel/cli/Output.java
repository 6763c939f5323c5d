package angel.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import angel.admin.Json;
import angel.node.Platform;
import java.io.Console;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.PrintStream;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;

/** Where a command's result goes: as text for people, or as one JSON value. */
record Output(boolean json) {
    static final PrintWriter OUT = writer(System.out);
    static final PrintWriter ERR = writer(System.err);

    private static PrintWriter writer(PrintStream stream) {
        return new PrintWriter(new OutputStreamWriter(stream, UTF_8), true);
    }

    static boolean isTerminal() {
        Console console = System.console();
        // Java 22 to 24 have a console even without a terminal, and from 22 on it can be asked.
        try {
            return Runtime.version().feature() < 22
                    ? Objects.nonNull(console)
                    : Objects.nonNull(console)
                            && Boolean.TRUE.equals(
                                    Console.class.getMethod("isTerminal").invoke(console));
        } catch (ReflectiveOperationException e) {
            throw new LinkageError("Java 22 has Console.isTerminal.", e);
        }
    }

    /** Java can only be asked about standard output, so this looks whether errors go to the same place. */
    static boolean isErrorTerminal() {
        try {
            return isTerminal()
                    && (Platform.current() == Platform.WINDOWS
                            || Files.isSameFile(Path.of("/dev/fd/1"), Path.of("/dev/fd/2")));
        } catch (IOException e) {
            return false;
        }
    }

    void result(Object value, String text) {
        OUT.println(json ? Json.format(value) : text.stripTrailing());
    }

    /** Words for the person at the terminal that a script should not have to filter out. */
    void aside(String text) {
        ERR.println(text.stripTrailing());
    }

    void problem(String sentence) {
        if (json) {
            OUT.println(Json.format(new Json.Problem(sentence)));
        }
        ERR.println(Colour.RED.onError(sentence));
    }
}
