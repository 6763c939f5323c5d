package angel.cli;

import static java.util.Objects.requireNonNull;

import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** A command, at any depth below {@code angel}. It returns its exit status. */
abstract class Subcommand implements Callable<Integer> {
    @Spec
    private @Nullable CommandSpec spec;

    abstract int run(Main angel);

    final CommandSpec spec() {
        return requireNonNull(spec);
    }

    @Override
    public final Integer call() {
        return run((Main) spec().root().userObject());
    }
}
