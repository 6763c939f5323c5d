package angel.node;

import angel.graph.tree.Snapshot;
import angel.graph.tree.Tree;
import java.util.Optional;

/** What a node keeps in its tree's root besides files, so that a recovery brings it back. */
final class Notes {
    static final String NAME = "name";
    static final String FRIENDS = "friends";
    static final String SETTINGS = "settings";

    private Notes() {}

    static Optional<String> read(Tree tree, String key) {
        try (Snapshot now = tree.snapshot()) {
            return now.note(key);
        }
    }
}
