package angel.scratch;

import angel.base.Encoder;
import angel.graph.clone.Placement;
import angel.graph.clone.Spread;
import angel.graph.tree.BinaryNote;
import angel.graph.tree.Snapshot;
import angel.graph.tree.Tree;
import angel.keys.ResourceId;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** How long each scratch folder is to be kept. It stands in the tree, so that a recovery brings it back. */
final class Leases {
    private static final String NOTE = "scratch";
    private static final int VERSION = 1;

    /** It runs from when it was asked for, and anew from each change in the folder. */
    record Lease(Duration length, Instant asked) {
        Instant end(Instant changed) {
            return Collections.max(List.of(asked, changed)).plus(length);
        }
    }

    private Leases() {}

    /** Those of the folders whose rule is still that. */
    static Map<ResourceId, Lease> in(Tree tree, Placement placement) {
        try (Snapshot now = tree.snapshot()) {
            Map<ResourceId, Lease> leases = parse(now.note(NOTE));
            leases.keySet()
                    .removeIf(folder -> !Spread.SCRATCH.equals(placement.rules().get(folder)));
            return leases;
        }
    }

    /** A folder's lease in the notes of another branch. */
    static Optional<Lease> in(Map<String, String> notes, ResourceId folder) {
        return Optional.ofNullable(parse(Optional.ofNullable(notes.get(NOTE))).get(folder));
    }

    private static Map<ResourceId, Lease> parse(Optional<String> note) {
        Map<ResourceId, Lease> leases = new LinkedHashMap<>();
        note.map(text -> BinaryNote.open(text, VERSION, "The list of scratch folders"))
                .ifPresent(in -> {
                    for (int left = in.count(in.remaining()); left > 0; left--) {
                        leases.put(
                                ResourceId.read(in),
                                new Lease(Duration.ofSeconds(in.count(Integer.MAX_VALUE)), in.time()));
                    }
                });
        return leases;
    }

    static void put(Tree tree, ResourceId folder, Lease lease) {
        Map<ResourceId, Lease> leases = in(tree, tree.policies().placement());
        leases.put(folder, lease);
        Encoder out = new Encoder().u8(VERSION).varint(leases.size());
        leases.forEach((id, each) -> out.raw(id).varint(each.length.toSeconds()).time(each.asked));
        tree.note(NOTE, BinaryNote.text(out));
    }
}
