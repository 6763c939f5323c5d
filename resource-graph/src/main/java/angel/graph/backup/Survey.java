package angel.graph.backup;

import angel.graph.tree.Item;
import angel.graph.tree.TreePath;
import org.jspecify.annotations.Nullable;

/** A first look that reads no file and changes nothing: whether there is work, and what has left or come to a path. */
final class Survey implements Comparison.Visitor {
    private final Comparison comparison;
    private final Renames renames;
    private boolean foundWork;

    Survey(Comparison comparison, Renames renames) {
        this.comparison = comparison;
        this.renames = renames;
    }

    /** Returns whether the copy differs from the source. */
    boolean run(TreePath target) {
        LocalFile top = comparison.source().top();
        Item stored = comparison.ledger().snapshot().find(target).orElse(null);
        if (stored == null) {
            return true;
        }
        foundWork = !Marks.isCurrent(stored, top, comparison.by());
        comparison.children(top, target, true, this);
        return foundWork;
    }

    @Override
    public void present(LocalFile local, TreePath path, @Nullable Item stored) {
        if (!local.isFolder()) {
            comparison.job().files.incrementAndGet();
        }
        if (stored == null || !Marks.isSameFile(stored, local.stat())) {
            foundWork = true;
            // A folder that was made on the drive keeps its place, and the source's files join it.
            if (stored != null && stored.isFolder() && Marks.isForeign(stored, comparison.by())) {
                return;
            }
            renames.arrived(local, path);
            if (stored != null) {
                renames.departed(path, stored);
            }
            return;
        }
        foundWork |= !Marks.isCurrent(stored, local, comparison.by())
                || !stored.name().equals(path.name());
        if (local.isFolder()) {
            comparison.children(local, path, true, this);
        }
    }

    @Override
    public void absent(TreePath path, Item stored) {
        foundWork = true;
        renames.departed(path, stored);
    }
}
