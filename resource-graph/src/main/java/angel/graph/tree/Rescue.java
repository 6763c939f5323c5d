package angel.graph.tree;

import java.util.ArrayList;
import java.util.List;

/**
 * Keeps the versions that were written to an erased file in ignorance of the order, which was not meant for them. Their
 * copies have a token of their own.
 */
record Rescue(Tree tree, Vault vault, long issued) {
    void keep(List<Entry> trail) {
        Entry entry = Root.last(trail);
        if (entry.summary().changed() <= issued) {
            return;
        }
        Resource file = entry.load(vault);
        List<Item> versions = file.versions(vault)
                .filter(version -> version.written() > issued)
                .map(version -> new Item(entry, entry.summary(), file, version.time()))
                .toList();
        if (trail.stream().allMatch(Entry::isPresent)) {
            copy(versions, Root.pathOf(trail));
        } else if (!versions.isEmpty()) {
            keepDeleted(versions, trail);
        }
    }

    /** Puts the file back and deletes it again, under another name where something else has taken its place. */
    private void keepDeleted(List<Item> versions, List<Entry> trail) {
        SpareNames names = SpareNames.forConflictAt(
                Ticks.toInstant(Root.last(trail).summary().changed()));
        List<TreePath> missing = new ArrayList<>();
        TreePath path = Root.pathOf(trail.subList(0, 1));
        try (Snapshot now = tree.snapshot()) {
            for (Entry step : trail.subList(1, trail.size())) {
                path = names.first(
                        path.child(step.name()),
                        free -> now.find(free)
                                .filter(there -> !there.isFolder() || !step.isFolder())
                                .isEmpty());
                if (now.find(path).isEmpty()) {
                    missing.add(path);
                }
            }
        }
        missing.subList(0, missing.size() - 1).forEach(folder -> tree.createFolder(folder, Precondition.NONE));
        copy(versions, path);
        tree.delete(missing.get(0), Precondition.NONE);
    }

    private void copy(List<Item> versions, TreePath to) {
        versions.forEach(version -> tree.copy(version, to, true, false, Precondition.NONE));
    }
}
