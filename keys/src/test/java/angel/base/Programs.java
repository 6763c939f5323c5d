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
        String reason = name + " is not installed; .ci/run installs it.";
        if (found.isEmpty() && "true".equals(System.getenv("CI"))) {
            throw new AssertionError(reason);
        }
        Assumptions.assumeTrue(found.isPresent(), reason);
        return found.orElseThrow();
    }
}
