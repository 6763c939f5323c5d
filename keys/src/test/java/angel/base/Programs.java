package angel.base;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Assumptions;

/** Finds the outside programs that tests use. */
public final class Programs {
    private Programs() {}

    /** The program's path. If it is missing, the test is skipped, or fails when {@code CI=true}. */
    public static Path require(String name) {
        Optional<Path> found = Pattern.compile(java.io.File.pathSeparator)
                .splitAsStream(System.getenv("PATH"))
                .map(folder -> Path.of(folder, name))
                .filter(Files::isExecutable)
                .findFirst();
        return require(found, name + " is not installed; .ci/run installs it.");
    }

    /** The same for a file. */
    public static Path require(Path file, String reason) {
        return require(Optional.of(file).filter(Files::exists), reason);
    }

    private static Path require(Optional<Path> found, String reason) {
        if (found.isEmpty() && "true".equals(System.getenv("CI"))) {
            throw new AssertionError(reason);
        }
        Assumptions.assumeTrue(found.isPresent(), reason);
        return found.orElseThrow();
    }
}
