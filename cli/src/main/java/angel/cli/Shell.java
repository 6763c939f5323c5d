package angel.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import angel.base.Failure;
import angel.graph.backup.LocalNames;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;

/**
 * The arguments and the working folder, as the shell gave them. Java decodes both by the locale, which under {@code
 * LANG=C} destroys all but ASCII, so on Linux they are read again as bytes.
 */
final class Shell {
    private static final Path COMMAND_LINE = Path.of("/proc/self/cmdline");
    private static final Path WORKING_FOLDER = Path.of("/proc/self/cwd");

    private Shell() {}

    /** Java 17 cannot even create a logger while {@code user.dir} is a path that the locale cannot spell. */
    static void mendWorkingFolder() {
        if (System.getProperty("user.dir").indexOf('\uFFFD') >= 0) {
            System.setProperty("user.dir", WORKING_FOLDER.toString());
        }
    }

    static String[] arguments(String[] decoded) {
        if (Arrays.stream(decoded).allMatch(argument -> argument.chars().allMatch(each -> each < 0x80))) {
            return decoded;
        }
        try {
            String line = new String(Files.readAllBytes(COMMAND_LINE), ISO_8859_1);
            // Each argument ends in a NUL, and ours come last.
            List<String> raw = List.of(line.split("\0", -1));
            int first = raw.size() - 1 - decoded.length;
            String[] exact = new String[decoded.length];
            for (int at = 0; at < decoded.length; at++) {
                // They are not there if Java took them from an @file.
                if (first < 1 || !asciiOf(raw.get(first + at)).equals(asciiOf(decoded[at]))) {
                    return decoded;
                }
                exact[at] = LocalNames.text(raw.get(first + at).getBytes(ISO_8859_1));
            }
            return exact;
        } catch (IOException e) {
            // Other systems give Java Unicode in any locale.
            return decoded;
        }
    }

    private static String asciiOf(String text) {
        return text.replaceAll("\\P{ASCII}", "");
    }

    /** Resolves a local path here, since the node has another working folder. */
    static String absolute(String typed) {
        try {
            if (typed.isEmpty()) {
                throw new InvalidPathException(typed, "Empty");
            }
            // Shells leave the tilde in --to=~/old alone, and a folder named ~ is dangerous to remove.
            String user = Objects.requireNonNullElse(System.getenv("HOME"), System.getProperty("user.home"));
            Path given =
                    LocalNames.path(typed.equals("~") || typed.startsWith("~/") ? user + typed.substring(1) : typed);
            Path path = given.isAbsolute() ? given : workingFolder().resolve(given);
            Path resolved = path.getRoot() == null ? path.toAbsolutePath() : path.getRoot();
            for (Path name : path) {
                // After a link, ".." leads to the parent of its target.
                boolean leavesLink = name.toString().equals("..") && Files.isSymbolicLink(resolved);
                resolved = (leavesLink ? resolved.toRealPath() : resolved)
                        .resolve(name)
                        .normalize();
            }
            return LocalNames.text(resolved);
        } catch (InvalidPathException | IOException e) {
            throw new Failure("'%s' is not a path on this system: check it.".formatted(LocalNames.shown(typed)), e);
        }
    }

    private static Path workingFolder() throws IOException {
        return Files.isSymbolicLink(WORKING_FOLDER)
                ? Files.readSymbolicLink(WORKING_FOLDER)
                : Path.of("").toAbsolutePath();
    }
}
