package angel.graph.backup;

import static java.util.Objects.requireNonNull;

import angel.graph.tree.TreePath;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A file or folder in a sketch of the tree, which knows its path while queued moves shift it and its ancestors. */
final class Spot {
    private final @Nullable Map<String, Spot> children;
    private @Nullable Spot parent;
    private String name = "";

    /** Whether it has been found elsewhere in the source and is yet to be moved there. */
    boolean isWanted;

    Spot(boolean isFolder) {
        children = isFolder ? new HashMap<>() : null;
    }

    boolean isFolder() {
        return children != null;
    }

    TreePath path() {
        return parent == null ? TreePath.ROOT : parent.path().child(name);
    }

    @Nullable
    Spot child(String childName) {
        return requireNonNull(children).get(LocalNames.normalized(childName));
    }

    /** Takes {@code child} from where it is, and returns it. */
    Spot put(String childName, Spot child) {
        if (child.parent != null) {
            requireNonNull(child.parent.children).remove(LocalNames.normalized(child.name));
        }
        child.parent = this;
        child.name = childName;
        requireNonNull(children).put(LocalNames.normalized(childName), child);
        return child;
    }

    /** The folder at a path below this one, added if the sketch lacks it. */
    Spot folder(TreePath path) {
        Spot folder = this;
        for (String each : path.names()) {
            Spot next = folder.child(each);
            folder = next != null ? next : folder.put(each, new Spot(true));
        }
        return folder;
    }
}
