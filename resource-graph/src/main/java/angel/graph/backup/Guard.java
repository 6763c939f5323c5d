package angel.graph.backup;

import angel.base.Failure;
import angel.graph.tree.Item;
import angel.graph.tree.Snapshot;
import angel.graph.tree.TreePath;
import java.io.IOException;
import java.util.Optional;

/** Tells a source that is not there from one whose files were deleted, before a run changes anything. */
record Guard(Plan plan, Source source, Snapshot tree, Job job) {
    static final String REMEDY = "If the files are gone for good, run 'angel backup run DIR --accept-missing'.";

    /** A folder that took the place of the source may lack one file in this many. */
    private static final int TOLERATED_ONE_IN = 10;

    static void requireNoFileInTheWay(Snapshot tree, TreePath target) {
        for (TreePath path = target; !path.isRoot(); path = path.parent()) {
            if (tree.find(path).filter(item -> !item.isFolder()).isPresent()) {
                throw new Failure("%s is a file on the drive: move it away, or back up to another folder."
                        .formatted(LocalNames.shown(path.toString())));
            }
        }
    }

    /** Without {@code ranHere}, as after a recovery, an equal inode may be chance. */
    void check(boolean acceptMissing, boolean ranHere) {
        requireNoFileInTheWay(tree, plan.target());
        LocalFile top = source.top();
        boolean empty;
        try {
            empty = Source.names(top).isEmpty();
        } catch (IOException e) {
            throw Source.unreadable(plan, e);
        }
        Optional<Item> copy = tree.find(plan.target()).filter(stored -> stored.files() > 0);
        if (acceptMissing || copy.isEmpty()) {
            return;
        }
        Item stored = copy.get();
        Remains remains = new Remains(tree, job, Marks.by(plan));
        if (remains.isUnmounted(stored, top)) {
            throw refusal("is not the disk that was mounted there");
        } else if (empty && remains.missing(stored, top.path()) > 0) {
            throw refusal("is empty");
        } else if (!(ranHere && Marks.isSameFile(stored, top.stat()))
                && remains.missing(stored, top.path()) * TOLERATED_ONE_IN > stored.files()) {
            throw refusal("lacks many of its files and may be another folder than at the last run");
        }
    }

    private Failure refusal(String finding) {
        return new Failure("%s %s, so its copy in %s is left as it is: connect its disk, or restore it. %s"
                .formatted(plan.shownSource(), finding, plan.shownTarget(), REMEDY));
    }
}
