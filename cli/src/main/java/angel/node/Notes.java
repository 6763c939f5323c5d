package angel.node;

import angel.graph.tree.Snapshot;
import angel.graph.tree.Tree;
import java.time.Instant;
import java.util.Optional;

/** What a node keeps in its tree's root besides files, so that a recovery brings it back. */
final class Notes {
    static final String NAME = "name";
    static final String FRIENDS = "friends";
    static final String SETTINGS = "settings";
    static final String TARGETS = "targets";
    /** Changed only to have a new era's first revision made. */
    static final String ERA = "era";

    static final String ERA_BEGAN = "era began";
    static final String STRAY_ORDER = "stray order";

    private Notes() {}

    static Optional<String> read(Tree tree, String key) {
        try (Snapshot now = tree.snapshot()) {
            return now.note(key);
        }
    }

    /** The rest of a note that begins with its time, unless that is before {@code since}. */
    static Optional<String> readRecent(Tree tree, String key, Instant since) {
        return read(tree, key)
                .map(note -> note.split(" ", 2))
                .filter(note -> Instant.parse(note[0]).isAfter(since))
                .map(note -> note[1]);
    }
}
