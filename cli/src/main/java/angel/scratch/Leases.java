package angel.scratch;

import angel.graph.clone.Placement;
import angel.graph.clone.Spread;
import angel.graph.tree.Snapshot;
import angel.graph.tree.Tree;
import angel.keys.ResourceId;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** How long each scratch folder is to be kept. It stands in the tree, so that a recovery brings it back. */
final class Leases {
    private static final String NOTE = "scratch";

    /** It runs from when it was asked for, and anew from each change in the folder. */
    record Lease(Duration length, Instant asked) {
        Instant end(Instant changed) {
            return Collections.max(List.of(asked, changed)).plus(length);
        }
    }

    private Leases() {}

    /** Those of the folders whose rule is still that. */
    static Map<ResourceId, Lease> in(Tree tree, Placement placement) {
        Map<ResourceId, Lease> leases = new LinkedHashMap<>();
        try (Snapshot now = tree.snapshot()) {
            now.note(NOTE)
                    .orElse("")
                    .lines()
                    .map(line -> line.split(" ", -1))
                    .forEach(fields -> leases.put(
                            ResourceId.parse(fields[0]),
                            new Lease(
                                    Duration.ofSeconds(Long.parseLong(fields[1])),
                                    Instant.ofEpochMilli(Long.parseLong(fields[2])))));
        }
        leases.keySet()
                .removeIf(folder -> !Spread.SCRATCH.equals(placement.rules().get(folder)));
        return leases;
    }

    static void put(Tree tree, ResourceId folder, Lease lease) {
        Map<ResourceId, Lease> leases = in(tree, tree.policies().placement());
        leases.put(folder, lease);
        tree.note(
                NOTE,
                leases.entrySet().stream()
                        .map(each ->
                                each.getKey() + " " + each.getValue().length.toSeconds() + " "
                                        + each.getValue().asked.toEpochMilli())
                        .collect(Collectors.joining("\n")));
    }
}
