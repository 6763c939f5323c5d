package angel.graph.tree;

import angel.keys.ResourceId;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * Makes a file that has taken another's name the next version of that other one. Editors save through a temporary file,
 * or delete the original first, or move it aside; each way leaves a new file with blocks of its own. Folding seals its
 * content again on top of the old file's, so that unchanged blocks are shared and retention sees one file.
 *
 * <p>No point in time looks different afterwards: the temporary and the aside name stay, each pinned to its version.
 *
 * @param newcomer the present entry
 * @param newcomerWas the names that it had before
 * @param original the owning entry of the file that had the name, which is deleted now
 * @param originalAside the names that the original had after this one
 */
record Fold(TreePath path, Entry newcomer, List<Placed> newcomerWas, Placed original, List<Placed> originalAside) {
    private static final long SAVE_TAKES_AT_MOST = Ticks.of(Duration.ofHours(1));
    private static final long ASIDE_AT_MOST = Ticks.of(Duration.ofMinutes(2));
    private static final int MAX_NAMES = 4;

    /** An entry and its folder. */
    record Placed(ResourceId folder, Entry entry) {}

    /** What folding the file at {@code path} would take, if it looks like a save. */
    static Optional<Fold> plan(Vault vault, Root root, TreePath path) {
        Optional<List<Entry>> trail = root.trail(vault, path).filter(found -> found.size() > 1);
        if (trail.isEmpty()) {
            return Optional.empty();
        }
        Entry newcomer = Root.last(trail.get());
        Entry folder = trail.get().get(trail.get().size() - 2);
        Optional<Entry> predecessor = folder.load(vault)
                .entries()
                .lastBegun(vault, path.name(), newcomer.since() - 1)
                .filter(before -> isSave(before, newcomer));
        if (predecessor.isEmpty()) {
            return Optional.empty();
        }
        Entry before = predecessor.get();
        Optional<List<Placed>> was = entriesOf(vault, root, newcomer.id(), 0, newcomer.since());
        Optional<List<Placed>> aside = entriesOf(vault, root, before.id(), before.until(), Long.MAX_VALUE);
        if (was.isEmpty() || aside.isEmpty()) {
            return Optional.empty();
        }
        Placed original = aside.get().isEmpty()
                ? new Placed(folder.id(), before)
                : aside.get().get(aside.get().size() - 1);
        Entry owner = original.entry;
        boolean foldable = owner.link() != null
                && !owner.isPresent()
                && owner.since() <= newcomer.since()
                // One that was kept aside for longer was a file in its own right, and is owed a deleted file's
                // retention.
                && (aside.get().isEmpty() || owner.until() - before.until() <= ASIDE_AT_MOST)
                && owner.load(vault).current().time() < before.until()
                && newcomer.load(vault).current().written() > owner.summary().created();
        return foldable ? Optional.of(new Fold(path, newcomer, was.get(), original, aside.get())) : Optional.empty();
    }

    private static boolean isSave(Entry before, Entry newcomer) {
        return !before.isFolder()
                && !newcomer.isFolder()
                && !before.id().equals(newcomer.id())
                && before.pinned() == Entry.UNPINNED
                && !newcomer.summary().hasEarlierVersions()
                // An empty one is likely to be written to next.
                && newcomer.summary().tally().bytes() > 0
                && newcomer.since() - before.until() <= SAVE_TAKES_AT_MOST
                && newcomer.since() - newcomer.summary().created() <= SAVE_TAKES_AT_MOST;
    }

    /** A file's entries that began in a span, oldest first; empty if there are many, or one cannot be found. */
    private static Optional<List<Placed>> entriesOf(Vault vault, Root root, ResourceId file, long from, long to) {
        List<Placed> found = new ArrayList<>();
        Optional<Place> place = root.places().floor(vault, Place.key(file, to - 1));
        while (place.isPresent()
                && place.get().id().equals(file)
                && place.get().entry().since() >= from) {
            Place at = place.get();
            Optional<Entry> entry = root.locate(vault, at.folder())
                    .flatMap(trail -> Root.last(trail).load(vault).entries().find(vault, at.entry()));
            if (entry.isEmpty() || found.size() == MAX_NAMES) {
                return Optional.empty();
            }
            found.add(0, new Placed(at.folder(), entry.get()));
            place = root.places().floor(vault, Place.key(file, at.entry().since() - 1));
        }
        return Optional.of(found);
    }

    /** Whether the file that this was planned for is the one at the path, with the content that it had. */
    boolean matches(ResourceId file, long written, ResourceId into) {
        return newcomer.id().equals(file)
                && newcomer.summary().changed() == written
                && original.entry.id().equals(into);
    }

    /** Applies the plan, with the newcomer's bytes as {@code content}, sealed for the original. */
    void apply(Editor tree, Content content) {
        Vault vault = tree.vault();
        Resource old = original.entry.load(vault);
        Resource saved = newcomer.load(vault);
        long written = saved.current().written();
        Version version = new Version(
                Math.max(newcomer.since(), written), written, 0, saved.current().metadata(), content, saved.id());
        Resource folded = old.replacingVersion(old.current().shownAlsoUntil(original.entry.until()))
                .withVersion(vault, version)
                .withProperties(saved.properties());

        tree.recordPlaces(path);
        tree.forgetPlace(newcomer);
        for (Placed name : newcomerWas) {
            tree.forgetPlace(name.entry);
            rewrite(tree, name.folder, name.entry.pinnedTo(old.id(), version.time()));
        }
        for (Placed name : originalAside) {
            rewrite(
                    tree,
                    name.folder,
                    name.entry.pinnedTo(old.id(), old.current().time()));
        }
        if (originalAside.isEmpty()) {
            rewrite(tree, original.folder, original.entry.movedAwayAt(original.entry.until()));
        }
        ResourceId folder = tree.require(path.parent()).id();
        rewrite(tree, folder, Entry.of(newcomer.name(), newcomer.since(), folded));
    }

    private static void rewrite(Editor tree, ResourceId folder, Entry entry) {
        List<Entry> trail = tree.root().locate(tree.vault(), folder).orElseThrow();
        tree.tidy(trail, resource -> resource.withChildren(below -> below.with(tree.vault(), entry)));
        tree.record(Place.of(entry, folder));
    }
}
