package angel.peer;

import angel.graph.clone.Clone;
import angel.graph.clone.Head;
import angel.graph.clone.Terms;
import angel.keys.ObjectId;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * What a host holds of one owner's.
 *
 * @param root the newest revision of which it holds every object, if any
 * @param generation the number of the generation that signed it, or 0
 * @param revision that revision's number, or 0
 */
public record Holding(@Nullable ObjectId root, long generation, long revision, long bytes) {
    public static final Holding NOTHING = new Holding(null, 0, 0, 0);

    public static Holding of(Clone clone) {
        Optional<Head> whole = clone.replica(Terms.UNLIMITED).heads().stream()
                .filter(Head::isWhole)
                .findFirst();
        return new Holding(
                whole.map(Head::root).orElse(null),
                whole.map(head -> head.envelope().generation().number()).orElse(0L),
                whole.map(Head::revision).orElse(0L),
                clone.usedBytes());
    }
}
