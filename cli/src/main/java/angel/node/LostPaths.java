package angel.node;

import angel.graph.tree.Loss;
import angel.graph.tree.Tree;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/**
 * What cannot be read, by path.
 *
 * @param lost present files and folders; a trailing slash stands for some of a folder's entries, whose names are lost too
 * @param lostHistory paths of which only earlier or deleted versions are lost
 */
public record LostPaths(List<String> lost, List<String> lostHistory) {
    /** Of each kind. */
    private static final int MAX_LISTED = 100_000;

    static LostPaths of(Tree tree) {
        Set<String> lost = new LinkedHashSet<>();
        Set<String> history = new LinkedHashSet<>();
        tree.mending().findLosses(loss -> {
            Set<String> kind = loss.part() == Loss.Part.HISTORY ? history : lost;
            if (kind.size() < MAX_LISTED) {
                kind.add(loss.path()
                        + (loss.part() == Loss.Part.ENTRIES && !loss.path().isRoot() ? "/" : ""));
            }
        });
        return new LostPaths(List.copyOf(lost), List.copyOf(history));
    }

    public boolean any() {
        return !lost.isEmpty() || !lostHistory.isEmpty();
    }
}
