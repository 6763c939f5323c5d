package angel.node;

import angel.admin.Uncovered;
import angel.graph.clone.Head;
import angel.graph.tree.Tree;
import angel.maintainer.Circle;
import angel.peer.JsonFile;
import java.util.Comparator;
import java.util.Optional;

/** Turns this machine read-only once a friend has shown that a recovery on another has replaced it. */
final class Replacement {
    private static final String WHY = "This machine was replaced by a recovery on another, so its drive is read-only.";

    /** The number of the generation that replaced this one, which is the time of the recovery. */
    record Saved(long generation) {}

    private final JsonFile<Saved> file;
    private final Tree tree;
    private final Circle circle;
    private volatile boolean replaced;

    Replacement(Home home, Tree tree, Circle circle) {
        this.file = new JsonFile<>(home.disk(), home.path().resolve("replaced.json"), Saved.class);
        this.tree = tree;
        this.circle = circle;
        file.read().ifPresent(saved -> turnReadOnly());
    }

    /** Looks whether the maintainer has learnt of it. */
    synchronized boolean hasHappened() {
        if (!replaced) {
            circle.successor().ifPresent(successor -> {
                turnReadOnly();
                file.write(new Saved(successor.number()));
            });
        }
        return replaced;
    }

    private void turnReadOnly() {
        replaced = true;
        tree.mending().makeReadOnly(WHY + " Use the other machine.");
    }

    /** What was written after the last revision that any host had whole. */
    Uncovered unsent(int limit) {
        Optional<Head> sent = circle.friends().all().stream()
                .flatMap(friend -> circle.covered(friend).stream())
                .max(Comparator.comparingLong(head -> head.tip().time()));
        return Uncovered.since(tree, sent, limit);
    }

    Optional<String> warning() {
        if (!hasHappened()) {
            return Optional.empty();
        }
        Uncovered unsent = unsent(10_000);
        return Optional.of(WHY
                + (unsent.files() == 0
                        ? " Friends had all of its files. To use it again, run 'angel recover' here with an empty home."
                        : " No friend got %s. Run 'angel unsent --to DIR' to take them out."
                                .formatted(unsent.inWords())));
    }
}
