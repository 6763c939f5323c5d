package angel.graph.tree;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** Watches for editors' ways of saving, and folds each before its epoch ends, so that friends never get the spare blocks. */
final class Saves {
    /** A save that is not folded costs space and nothing else. */
    private static final int MAX_WAITING = 10_000;

    private final Vault vault;
    private final Set<TreePath> waiting = new LinkedHashSet<>();

    Saves(Vault vault) {
        this.vault = vault;
    }

    /** A new file has come to {@code path}. */
    void arrived(Root after, TreePath path) {
        if (after.find(vault, path.parent())
                .map(folder -> !folder.load(vault).entries().past().isEmpty())
                .orElse(false)) {
            add(path);
        }
    }

    /** What was at {@code path} is deleted. If it was an original moved aside, the name that it left may be a save. */
    void deleted(Root before, TreePath path) {
        before.find(vault, path)
                .filter(entry -> !entry.isFolder() && !entry.isBirthplace())
                .flatMap(entry -> before.places()
                        .floor(vault, Place.key(entry.id(), entry.since() - 1))
                        .filter(place -> place.id().equals(entry.id())))
                .ifPresent(left -> before.locate(vault, left.folder())
                        .map(Root::pathOf)
                        .ifPresent(folder -> add(folder.child(left.entry().name()))));
    }

    private synchronized void add(TreePath path) {
        if (waiting.size() < MAX_WAITING) {
            waiting.add(path);
        }
    }

    synchronized List<TreePath> take() {
        List<TreePath> taken = List.copyOf(waiting);
        waiting.clear();
        return taken;
    }
}
