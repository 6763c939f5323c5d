package angel.graph.tree;

import angel.graph.tree.TreeException.Reason;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;

/** Builds the next state of the tree from one state, step by step. Nothing is visible until the caller publishes it. */
final class Editor {
    private final Vault vault;
    private final long time;
    private Root root;

    Editor(Vault vault, Root root, long time) {
        this.vault = vault;
        this.root = root;
        this.time = time;
    }

    Vault vault() {
        return vault;
    }

    long time() {
        return time;
    }

    Root result() {
        return root;
    }

    Optional<Entry> find(TreePath path) {
        return root.find(vault, path);
    }

    Entry require(TreePath path) {
        return find(path).orElseThrow(() -> TreeException.notFound(path));
    }

    /** Refuses a path at which no entry can be put or removed. */
    void requireParent(TreePath path) {
        if (path.isRoot()) {
            throw new TreeException(
                    Reason.ROOT, "The top folder cannot be deleted, moved or replaced: name something in it.");
        }
        if (!find(path.parent()).map(Entry::isFolder).orElse(false)) {
            throw new TreeException(
                    Reason.NO_PARENT, "There is no folder %s: create it first.".formatted(path.parent()));
        }
    }

    /** Refuses a path at which no file can be written. */
    void requireWritable(TreePath path) {
        if (find(path).map(Entry::isFolder).orElse(false)) {
            throw new TreeException(
                    Reason.IS_FOLDER, "%s is a folder: choose another name for the file.".formatted(path));
        }
        requireParent(path);
    }

    /** Refuses a target to which {@code from} cannot be moved or copied. */
    void requireTarget(TreePath from, TreePath to, boolean overwrite) {
        require(from);
        if (from.startsWith(to) || to.startsWith(from)) {
            throw new TreeException(
                    Reason.OVERLAP,
                    "%s and %s are the same, or one holds the other: choose another target.".formatted(from, to));
        }
        requireVacant(to, overwrite);
    }

    void requireVacant(TreePath path, boolean overwrite) {
        if (!overwrite && find(path).isPresent()) {
            throw TreeException.exists(path);
        }
        requireParent(path);
    }

    /** Replaces the resource at {@code path}, and every folder above it. */
    void edit(TreePath path, UnaryOperator<Resource> edit) {
        List<Entry> trail = root.trail(vault, path);
        if (trail.size() <= path.names().size()) {
            throw TreeException.notFound(path);
        }
        Entry entry = trail.get(trail.size() - 1).edited(vault, edit);
        for (int depth = trail.size() - 2; depth >= 0; depth--) {
            Entry child = entry;
            entry = trail.get(depth)
                    .edited(
                            vault,
                            folder -> folder.withChildren(folder.entries().with(vault, child, time)));
        }
        root = new Root(time, entry, root.places(), root.notes());
    }

    /** Puts an entry at {@code path}. What stood there goes into history. */
    void place(TreePath path, Entry entry) {
        TreePath.checkDepth(path.names().size() + entry.summary().height());
        find(path).ifPresent(old -> retire(path, old.endedAt(time)));
        edit(
                path.parent(),
                folder -> folder.withChildren(folder.entries().with(vault, entry.arrivingAs(path.name(), time), time)));
    }

    void retire(TreePath path, Entry ended) {
        requireParent(path);
        edit(path.parent(), folder -> folder.withChildren(folder.entries().retire(vault, ended)));
    }

    /** Records where the resource at {@code path} and the folders above it stand. */
    void recordPlaces(TreePath path) {
        List<Entry> trail = root.trail(vault, path);
        Table<Place> places = root.places();
        for (int depth = 1; depth < trail.size(); depth++) {
            Place place = Place.of(trail.get(depth), trail.get(depth - 1).id());
            if (places.get(vault, place.key()).isEmpty()) {
                places = places.put(vault, place);
            }
        }
        root = new Root(time, root.top(), places, root.notes());
    }

    void note(String key, String text) {
        root = root.withNote(key, text, time);
    }
}
