package angel.graph.backup;

import static java.util.Objects.requireNonNull;

import angel.graph.backup.Source.Name;
import angel.graph.tree.Item;
import angel.graph.tree.TreeException;
import angel.graph.tree.TreePath;
import java.io.IOException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Goes through a local folder and its copy side by side. What cannot be judged is reported and shown to no visitor, so
 * its copy stays.
 */
record Comparison(Source source, Ledger ledger, Job job, String by, boolean acceptMissing) {
    static final String UNMOUNTED =
            "The disk that was mounted here is away, so its copy stays: mount it again. " + Guard.REMEDY;

    interface Visitor {
        void present(LocalFile local, TreePath path, @Nullable Item stored);

        /** It is gone from the source, or excluded now. */
        void absent(TreePath path, Item stored);

        /** Called while the comparison holds no item, so that the ledger may be renewed. */
        default void betweenNames() {}
    }

    void children(LocalFile folder, TreePath path, boolean isStored, Visitor visitor) {
        try {
            merge(folder, Source.names(folder), path, new StoredChildren(ledger, path, isStored), visitor);
        } catch (NoSuchFileException e) {
            // Gone since it was listed. The next run will know whether it was deleted, renamed or unmounted.
        } catch (IOException e) {
            job.unreadable(folder.path(), e);
        } catch (StoredChildren.Unlistable e) {
            job.skip(folder.path(), "Its copy on the drive cannot be listed. " + e.getMessage());
        }
    }

    private void merge(LocalFile folder, List<Name> names, TreePath path, StoredChildren copies, Visitor visitor) {
        int at = 0;
        while (true) {
            job.checkNotStopped();
            visitor.betweenNames();
            Item stored = copies.peek();
            if (stored == null && at == names.size()) {
                return;
            }
            String storedKey = stored == null ? "" : LocalNames.normalized(stored.name());
            int order = stored == null
                    ? -1
                    : at == names.size() ? 1 : LocalNames.compare(names.get(at).key(), storedKey);
            if (order > 0) {
                copies.pass(storedKey);
                visitor.absent(path.child(requireNonNull(stored).name()), stored);
            } else {
                Name name = names.get(at++);
                copies.pass(name.key());
                visit(folder, name.text(), path, order == 0 ? stored : null, visitor);
            }
        }
    }

    private void visit(LocalFile folder, String name, TreePath parent, @Nullable Item stored, Visitor visitor) {
        Optional<LocalFile> found;
        TreePath path;
        try {
            found = source.child(folder, name);
            if (found.isEmpty() && stored == null) {
                return;
            }
            path = parent.child(name);
        } catch (NoSuchFileException e) {
            // Left to the next run, like a folder that is gone.
            return;
        } catch (IOException e) {
            job.unreadable(localPath(folder, name), e);
            return;
        } catch (TreeException e) {
            job.skip(localPath(folder, name), String.valueOf(e.getMessage()));
            return;
        }
        if (found.isEmpty()) {
            visitor.absent(path, requireNonNull(stored));
            return;
        }
        LocalFile local = found.get();
        if (Source.isPlaceholder(local)) {
            job.skip(local.path(), "Only a placeholder for it is on this disk: have it kept here, or exclude it.");
        } else if (local.stat().kind() == Stat.Kind.SPECIAL) {
            job.notice(local.path(), "Left out: a socket, pipe, device or junction has no content to back up.");
        } else if (local.isMountPoint() && Source.isView(local)) {
            job.notice(local.path(), "Left out: what is mounted here is a view of the system or of a local drive.");
        } else if (stored != null
                && !acceptMissing
                && new Remains(ledger.snapshot(), job, by).isUnmounted(stored, local)) {
            job.skip(local.path(), UNMOUNTED);
        } else {
            visitor.present(local, path, stored);
        }
    }

    private static Path localPath(LocalFile folder, String name) {
        return folder.path().resolve(LocalNames.path(name));
    }
}
