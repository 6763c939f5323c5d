package angel.node;

import angel.graph.clone.Placement;
import angel.graph.clone.Spread;
import angel.graph.tree.Policies;
import angel.graph.tree.SetupNote;
import angel.graph.tree.Tree;
import angel.keys.ResourceId;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;

/** The policies of the drive and its folders, as a merge sees them. */
record PoliciesNote(Tree tree, Steward steward) implements SetupNote {
    /** The other items are the ids of folders. */
    private static final String WHOLE_DRIVE = "drive";

    @Override
    public String key() {
        return Policies.NOTE;
    }

    @Override
    public Map<String, Object> items(String note) {
        Placement placement = Policies.parse(note);
        Map<String, Object> items = new HashMap<>();
        placement.rules().forEach((folder, spread) -> items.put(folder.hex(), spread));
        if (!placement.standard().equals(Spread.EVERYWHERE)) {
            items.put(WHOLE_DRIVE, placement.standard());
        }
        return items;
    }

    @Override
    public void take(String item, Theirs theirs) {
        Spread spread = (Spread) theirs.value();
        if (item.equals(WHOLE_DRIVE)) {
            steward.place(before -> new Placement(
                    Objects.requireNonNullElse(spread, Spread.EVERYWHERE), before.rules(), before.seats()));
            return;
        }
        ResourceId there = ResourceId.parse(item);
        ResourceId here = theirs.folders().getOrDefault(there, there);
        if (Spread.SCRATCH.equals(spread)) {
            steward.scratch().adoptLease(theirs.notes(), there, here);
        }
        // A rule may name only a folder that is in the last revision.
        tree.endEpoch();
        steward.place(before -> {
            Map<ResourceId, Spread> rules = new LinkedHashMap<>(before.rules());
            rules.compute(here, (folder, old) -> spread);
            return rules.size() > Placement.MAX_RULES
                    ? before
                    : new Placement(before.standard(), rules, before.seats());
        });
    }
}
