package angel.graph.backup;

import angel.base.Failure;
import angel.graph.tree.Item;
import angel.graph.tree.Snapshot;
import angel.graph.tree.TreePath;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.Optional;

/** Tells a source that is not there from one whose files were deleted, before a run changes anything. */
record Guard(Plan plan, Source source, Snapshot tree, Job job) {
    static final String REMEDY = "If the files are gone for good, run 'angel backup run --accept-missing'.";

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

    /** Whether a disk was mounted here at the last run and is not now. */
    static boolean isUnmounted(Item stored, LocalFile local) {
        return Marks.wasMountPoint(stored) && stored.files() > 0 && !local.isMountPoint();
    }

    void check(boolean acceptMissing) {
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
        if (isUnmounted(stored, top)) {
            throw refusal("is no longer a mounted disk");
        } else if (empty) {
            throw refusal("is empty");
        } else if (!Marks.isSameFile(stored, top.stat())
                && missing(stored, top.path()) * TOLERATED_ONE_IN > stored.files()) {
            throw refusal("is another folder than at the last run and lacks many of its files");
        }
    }

    private long missing(Item folder, Path local) {
        long missing = 0;
        for (Item child : tree.list(folder)) {
            job.checkNotStopped();
            try {
                Path path = LocalNames.child(local, child.name());
                if (!Files.exists(path, LinkOption.NOFOLLOW_LINKS)) {
                    missing += Marks.isForeign(child) ? 0 : child.files();
                } else if (child.isFolder()) {
                    missing += missing(child, path);
                }
            } catch (InvalidPathException e) {
                missing += child.files();
            }
        }
        return missing;
    }

    private Failure refusal(String finding) {
        return new Failure("%s %s, so its copy in %s is left as it is: connect its disk, or restore it. %s"
                .formatted(plan.shownSource(), finding, plan.shownTarget(), REMEDY));
    }
}
