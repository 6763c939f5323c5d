package angel.graph.backup;

import angel.base.Failure;
import angel.graph.tree.Item;
import angel.graph.tree.Snapshot;
import angel.graph.tree.TreeException;
import angel.graph.tree.TreePath;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The place in a backup's source that a path on the drive is the copy of. An old version has to go back there: on the
 * drive alone, the next run would undo it.
 *
 * @param isFolder whether what is to go back is a folder
 */
public record OriginalPlace(Plan plan, TreePath path, boolean isFolder) {
    /** Empty if no run would undo its return to the drive: it is in no backup, or came by other means and has no local namesake. */
    static Optional<OriginalPlace> find(List<Plan> plans, Snapshot tree, TreePath path, @Nullable Instant at) {
        return plans.stream()
                .filter(plan -> path.startsWith(plan.target()))
                .findFirst()
                .flatMap(plan -> tree.recall(path, at).flatMap(item -> {
                    OriginalPlace place = new OriginalPlace(plan, path, item.isFolder());
                    return Optional.of(place).filter(any -> !Marks.isForeign(item, Marks.by(plan)) || place.exists());
                }));
    }

    /** The local path, as {@link LocalNames} spells it. */
    public String local() {
        try {
            return LocalNames.text(below(LocalNames.path(plan.source())));
        } catch (InvalidPathException e) {
            throw refusal("this system allows no such name", e);
        }
    }

    private boolean exists() {
        try {
            return Files.exists(below(LocalNames.path(plan.source())), LinkOption.NOFOLLOW_LINKS);
        } catch (InvalidPathException e) {
            return false;
        }
    }

    private List<String> names() {
        return path.names().subList(plan.target().names().size(), path.names().size());
    }

    private Path below(Path top) {
        Path local = top;
        for (String name : names()) {
            local = LocalNames.child(local, name);
        }
        return local;
    }

    /**
     * Where a restore writes, keeping each file in the way whose content the drive lacks. Throws where a backup would
     * not trust the source, since files would land under a disk that is away.
     */
    Destination destination(Snapshot tree, Path home, boolean ranHere, Job job) {
        Source source = new Source(plan, home);
        new Guard(plan, source, tree, job).check(false, ranHere);
        Path top = source.top().path();
        try {
            requireFoldersOnTheWay(source, tree, job);
            Path into = isFolder ? below(top) : below(top).resolveSibling("");
            return new Destination(
                    LocalNames.text(into), home, true, local -> !hasCopy(tree, top.relativize(local), local, job));
        } catch (IOException e) {
            throw Source.unreadable(plan, e);
        } catch (InvalidPathException e) {
            throw refusal("this system allows no such name", e);
        }
    }

    private void requireFoldersOnTheWay(Source source, Snapshot tree, Job job) throws IOException {
        if (!isFolder && names().isEmpty()) {
            throw refusal("a folder has its name now", null);
        }
        Remains remains = new Remains(tree, job, Marks.by(plan));
        LocalFile folder = source.top();
        TreePath copy = plan.target();
        for (String name : names().subList(0, names().size() - (isFolder ? 0 : 1))) {
            copy = copy.child(name);
            Optional<Item> stored = tree.find(copy);
            LocalFile next;
            try {
                next = source.childEvenIfExcluded(folder, name);
            } catch (NoSuchFileException e) {
                if (stored.filter(Marks::wasMountPoint).isPresent()) {
                    throw refusal("the disk that was mounted on the way to it is away", e);
                }
                return;
            }
            if (!next.isFolder()) {
                throw refusal("a file or link has taken the place of a folder", null);
            } else if (stored.isPresent() && remains.isUnmounted(stored.get(), next)) {
                throw refusal("the disk that was mounted on the way to it is away", null);
            }
            folder = next;
        }
    }

    private boolean hasCopy(Snapshot tree, Path relative, Path local, Job job) {
        try {
            TreePath copy = plan.target();
            for (Path name : relative) {
                copy = copy.child(LocalNames.text(name));
            }
            Likeness likeness = new Likeness(tree);
            TreePath path = copy;
            return tree.find(path)
                    .filter(stored -> !stored.isFolder()
                            && (likeness.hasSameContent(stored, local, job)
                                    || (Marks.isMerged(stored) && likeness.isOutdatedBy(stored, path, local))))
                    .isPresent();
        } catch (TreeException e) {
            return false;
        }
    }

    private Failure refusal(String why, @Nullable Exception cause) {
        String message = "%s cannot go back into %s, since %s: put that right, or choose another folder."
                .formatted(LocalNames.shown(path.toString()), plan.shownSource(), why);
        return cause == null ? new Failure(message) : new Failure(message, cause);
    }
}
