package angel.node;

import angel.graph.tree.Item;
import angel.graph.tree.Snapshot;
import angel.graph.tree.Tree;
import angel.graph.tree.TreePath;
import java.util.ArrayList;
import java.util.List;

/** The files that are at or below a path now: how many, and the paths of the first 1,000. */
record PresentFiles(long count, List<String> paths) {
    static final PresentFiles NONE = new PresentFiles(0, List.of());

    private static final int MAX_LISTED = 1000;

    static PresentFiles under(Tree tree, TreePath path) {
        try (Snapshot now = tree.snapshot()) {
            return now.find(path)
                    .map(item -> {
                        List<String> paths = new ArrayList<>();
                        collect(now, path, item, paths);
                        return new PresentFiles(item.isFolder() ? item.files() : 1, paths);
                    })
                    .orElse(NONE);
        }
    }

    private static void collect(Snapshot now, TreePath path, Item item, List<String> paths) {
        if (!item.isFolder()) {
            paths.add(path.toString());
            return;
        }
        for (Item child : now.list(item)) {
            if (paths.size() == MAX_LISTED) {
                return;
            } else if (!child.isMounted()) {
                collect(now, path.child(child.name()), child, paths);
            }
        }
    }
}
