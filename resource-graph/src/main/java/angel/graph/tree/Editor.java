package angel.graph.tree;

import angel.graph.tree.TreeException.Reason;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Builds the next state of the tree from one state, step by step. Nothing is visible until the caller publishes it. */
final class Editor {

    private final Vault vault;
    private final long time;
    private Root root;
    /** When entries begin and end. It is before {@link #time} for a change that is merged from another branch. */
    private long date;

    Editor(Vault vault, Root root, long time) {
        this.date = time;
        this.vault = vault;
        this.root = root.at(time);
        this.time = time;
    }

    Vault vault() {
        return vault;
    }

    long time() {
        return time;
    }

    long date() {
        return date;
    }

    /** Has entries begin and end at an earlier tick, or as soon after it as the history at their paths allows. */
    void backdateTo(long tick) {
        date = Math.min(time, tick);
    }

    private void postponeTo(long tick) {
        date = Math.min(time, Math.max(date, tick));
    }

    Root root() {
        return root;
    }

    void set(Root next) {
        root = next;
    }

    Optional<Entry> find(TreePath path) {
        return root.find(vault, path);
    }

    Entry require(TreePath path) {
        return Root.last(trail(path));
    }

    private List<Entry> trail(TreePath path) {
        return root.trail(vault, path).orElseThrow(() -> {
            root.requireNoMountAbove(vault, path);
            return TreeException.notFound(path);
        });
    }

    /** Refuses a path at which no entry can be put or removed. */
    void requireParent(TreePath path) {
        if (path.isRoot()) {
            throw new TreeException(
                    Reason.ROOT, "The top folder cannot be deleted, moved or replaced: name something in it.");
        }
        if (path.startsWith(TreePath.HISTORY)) {
            throw new TreeException(
                    Reason.BAD_NAME,
                    "%s is where the drive shows the past: choose another name.".formatted(TreePath.HISTORY));
        }
        if (find(path.parent())
                .filter(parent -> parent.isFolder() && Mounts.at(parent).isEmpty())
                .isEmpty()) {
            root.requireNoMountAbove(vault, path);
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
        requireApart(from, to);
        requireVacant(to, overwrite);
    }

    void requireApart(TreePath from, TreePath to) {
        if (from.startsWith(to) || to.startsWith(from)) {
            throw new TreeException(
                    Reason.OVERLAP,
                    "%s and %s are the same, or one holds the other: choose another target.".formatted(from, to));
        }
    }

    void requireVacant(TreePath path, boolean overwrite) {
        if (!overwrite && find(path).isPresent()) {
            throw TreeException.exists(path);
        }
        requireParent(path);
    }

    /** Changes the resource at {@code path} in a way that its user sees. */
    void edit(TreePath path, UnaryOperator<Resource> edit) {
        root = root.with(root.moments().between(vault, root.filesChanged(), time));
        UnaryOperator<Resource> touch =
                resource -> resource.isFolder() ? resource.withChildren(below -> below.changedAt(time)) : resource;
        replace(trail(path), resource -> touch.apply(edit.apply(resource)), touch);
    }

    /** Changes how the history of the last resource on a trail is kept, which counts as no change to any folder. */
    void tidy(List<Entry> trail, UnaryOperator<Resource> edit) {
        replace(trail, edit, folder -> folder);
    }

    private void replace(List<Entry> trail, UnaryOperator<Resource> edit, UnaryOperator<Resource> above) {
        Entry entry = Root.last(trail).edited(vault, edit);
        for (int depth = trail.size() - 2; depth >= 0; depth--) {
            Entry child = entry;
            entry = trail.get(depth)
                    .edited(vault, folder -> above.apply(folder.withChildren(below -> below.with(vault, child))));
        }
        root = root.with(entry);
    }

    /** Puts an entry at {@code path}. What stood there goes into history. */
    void place(TreePath path, Entry entry) {
        TreePath.checkDepth(path.names().size() + entry.summary().height());
        if (find(path).isPresent()) {
            delete(path);
        }
        if (date < time) {
            // The spans under one name must not overlap.
            require(path.parent())
                    .load(vault)
                    .entries()
                    .lastBegun(vault, path.name(), time)
                    .ifPresent(last -> postponeTo(last.until()));
        }
        edit(
                path.parent(),
                folder -> folder.withChildren(below -> below.with(vault, entry.arrivingAs(path.name(), date))));
    }

    /** The tick at which the entry at {@code path} ends. Its span must reach into those of the folders above, or no path would lead to it. */
    long endAt(TreePath path) {
        if (date < time) {
            List<Entry> trail = trail(path);
            trail.forEach(entry -> postponeTo(entry.since() + 1));
            // A folder's versions are only its time and attributes, which each backup after a recovery notes anew.
            if (!Root.last(trail).isFolder()) {
                postponeTo(Root.last(trail).load(vault).current().time() + 1);
            }
        }
        return date;
    }

    void delete(TreePath path) {
        Entry entry = require(path);
        long end = endAt(path);
        retire(path, Clutter.isDisposable(entry, end) ? null : entry.endedAt(end));
    }

    /** Deletes the file at {@code path}, and has history show it under {@code name} if nothing else had that name in its span. */
    void deleteAs(TreePath path, String name) {
        Entry ended = require(path).endedAt(endAt(path));
        boolean isNameFree = require(path.parent())
                .load(vault)
                .entries()
                .lastBegun(vault, name, ended.until() - 1)
                .filter(other -> other.isPresent() || other.until() > ended.since())
                .isEmpty();
        if (isNameFree) {
            retire(path, ended.named(name));
        } else {
            delete(path);
        }
    }

    /** Takes the entry at {@code path} out of the present, and leaves {@code ended} in the past. */
    void retire(TreePath path, @Nullable Entry ended) {
        requireParent(path);
        Entry entry = require(path);
        edit(
                path.parent(),
                folder -> folder.withChildren(below -> {
                    Children rest = below.without(vault, entry);
                    return ended == null ? rest : rest.with(vault, ended);
                }));
    }

    /** Records where the resource at {@code path} and the folders above it stand. */
    void recordPlaces(TreePath path) {
        List<Entry> trail = trail(path);
        for (int depth = 1; depth < trail.size(); depth++) {
            record(Place.of(trail.get(depth), trail.get(depth - 1).id()));
        }
    }

    void record(Place place) {
        if (root.places().get(vault, place.key()).isEmpty()) {
            root = root.with(root.places().put(vault, place));
        }
    }

    void forget(Place place) {
        root.places()
                .get(vault, place.key())
                .ifPresent(known -> set(root.with(root.places().remove(vault, known))));
    }

    /** Has the present folders on a trail count as changed, so that clients read them again. */
    void touch(List<Entry> trail) {
        edit(Root.pathOf(trail.stream().takeWhile(Entry::isPresent).toList()), resource -> resource);
    }

    void forgetPlace(Entry entry) {
        root.places().get(vault, Place.key(entry.id(), entry.since())).ifPresent(this::forget);
    }
}
