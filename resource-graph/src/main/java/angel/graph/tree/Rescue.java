package angel.graph.tree;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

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

    /** Puts the file back and deletes it again, unless something else has taken its place. */
    private void keepDeleted(List<Item> versions, List<Entry> trail) {
        List<TreePath> missing = new ArrayList<>();
        try (Snapshot now = tree.snapshot()) {
            for (int length = 2; length <= trail.size(); length++) {
                TreePath path = Root.pathOf(trail.subList(0, length));
                Optional<Item> there = now.find(path);
                if (there.isEmpty()) {
                    missing.add(path);
                } else if (length == trail.size() || !there.get().isFolder()) {
                    return;
                }
            }
        }
        missing.subList(0, missing.size() - 1).forEach(folder -> tree.createFolder(folder, Precondition.NONE));
        copy(versions, Root.pathOf(trail));
        tree.delete(missing.get(0), Precondition.NONE);
    }

    private void copy(List<Item> versions, TreePath to) {
        versions.forEach(version -> tree.copy(version, to, true, false, Precondition.NONE));
    }
}
