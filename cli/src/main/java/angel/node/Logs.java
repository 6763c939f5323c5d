package angel.node;

import static java.nio.charset.StandardCharsets.UTF_8;

import angel.base.Failure;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.logging.FileHandler;
import java.util.logging.Formatter;
import java.util.logging.Level;
import java.util.logging.LogManager;
import java.util.logging.LogRecord;
import java.util.logging.Logger;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The node's log. Libraries are kept out of it, because they print paths, and so are the messages of exceptions, but for those of
 * a failure in the background that is known to name no file. */
public final class Logs {
    private static final int FILE_BYTES = 2 << 20;
    private static final int FILES = 3;
    private static final int MAX_CAUSES = 8;
    private static final Pattern LINE = Pattern.compile("([0-9-]{10}T[0-9:]{8})[.0-9]*Z (INFO|WARNING|SEVERE) (.*)");

    // Held, because the log manager forgets a logger, and its settings, once nothing refers to it.
    private static final Logger ANGEL = Logger.getLogger("angel");

    private Logs() {}

    public static void silence() {
        LogManager.getLogManager().reset();
        Logger.getLogger("").setLevel(Level.OFF);
    }

    /** For the process that holds the home's lock. */
    public static void writeTo(Home home) {
        try {
            Path folder = home.path().resolve("logs");
            home.disk().createFolders(folder);
            FileHandler file =
                    new FileHandler(folder.toString().replace("%", "%%") + "/angel.%g.log", FILE_BYTES, FILES, true);
            file.setEncoding(UTF_8.name());
            file.setFormatter(new Lines());
            file.setErrorManager(new java.util.logging.ErrorManager() {
                @Override
                public synchronized void error(String message, Exception e, int code) {
                    // A full disk is reported by the status, in better words.
                }
            });
            ANGEL.addHandler(file);
            ANGEL.setLevel(Level.INFO);
        } catch (IOException | Failure e) {
            // A node that cannot log must still give its owner their files.
        }
    }

    /** The newest lines first, without stack traces. */
    static List<Activity.Event> newest(Home home, int limit) {
        List<Activity.Event> events = new ArrayList<>();
        for (int age = 0; age < FILES && events.size() < limit; age++) {
            Path file = home.path().resolve("logs/angel." + age + ".log");
            List<String> lines = home.disk().exists(file)
                    ? new String(home.disk().readAll(file), UTF_8).lines().toList()
                    : List.of();
            for (int at = lines.size() - 1; at >= 0 && events.size() < limit; at--) {
                Matcher line = LINE.matcher(lines.get(at));
                if (line.matches()) {
                    events.add(new Activity.Event(
                            line.group(1) + "Z", !line.group(2).equals("INFO"), line.group(3)));
                }
            }
        }
        return events;
    }

    private static final class Lines extends Formatter {
        @Override
        public String format(LogRecord record) {
            StringBuilder text = new StringBuilder(
                    "%s %s %s%n".formatted(record.getInstant(), record.getLevel(), record.getMessage()));
            Throwable thrown = record.getThrown();
            for (int depth = 0; thrown != null && depth < MAX_CAUSES; depth++, thrown = thrown.getCause()) {
                text.append("  ").append(thrown.getClass().getName()).append('\n');
                Arrays.stream(thrown.getStackTrace())
                        .forEach(frame -> text.append("    at ").append(frame).append('\n'));
            }
            return text.toString();
        }
    }
}
