package angel.node.simulation;

import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * How one run of a simulation went.
 *
 * @param command the script that runs it again
 * @param broken the promise that failed
 */
record Outcome(
        String command, long seed, Optional<String> broken, List<String> trace, Map<Enum<?>, Long> counts, long calls) {
    static Outcome of(String command, long seed, Optional<String> broken, World world) {
        return new Outcome(command, seed, broken, world.journal.trace, world.journal.counts, world.network.calls());
    }

    String report() {
        return "%s%nSeed %d: %s. Run it alone with '%s %d'."
                .formatted(String.join("\n", trace), seed, broken.orElse("every promise was kept"), command, seed);
    }
}
