package angel.cli;

import angel.node.Platform;
import java.util.Map;

/** Emphasis for people at a terminal. Anywhere else, and under {@code NO_COLOR}, text stays as it is. */
enum Colour {
    RED(31),
    GREEN(32),
    YELLOW(33);

    private final int code;

    Colour(int code) {
        this.code = code;
    }

    /** For text that goes to standard output. */
    String on(String text) {
        return isShown() ? "\033[" + code + "m" + text + "\033[0m" : text;
    }

    /** For text that goes to standard error, which may have been sent to a file by itself. */
    String onError(String text) {
        return Output.isErrorTerminal() ? on(text) : text;
    }

    static boolean isShown() {
        return Output.isTerminal() && isWanted(System.getenv(), Platform.current());
    }

    static boolean isWanted(Map<String, String> environment, Platform platform) {
        String terminal = environment.getOrDefault("TERM", "");
        // The old console of Windows prints the codes as they are.
        boolean understood = terminal.isEmpty()
                ? platform == Platform.WINDOWS && environment.containsKey("WT_SESSION")
                : !terminal.equals("dumb");
        return understood && environment.getOrDefault("NO_COLOR", "").isEmpty();
    }
}
