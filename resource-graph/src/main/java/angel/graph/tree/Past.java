package angel.graph.tree;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.jspecify.annotations.Nullable;

/** Looks into one state of the tree as it stood at other times. No old root is needed: a view is a filter. */
record Past(Vault vault, Root root, Timeline timeline) {
    static final long NOW = Long.MAX_VALUE;

    Past(Vault vault, Root root) {
        this(vault, root, Timeline.of(root));
    }

    /** What an entry stood for at a time, unless that is not kept. */
    Optional<Item> item(Entry entry, long time) {
        return undatedItem(entry, time).map(item -> item.datedBy(timeline));
    }

    private Optional<Item> undatedItem(Entry entry, long time) {
        if (time == NOW) {
            return Optional.of(new Item(entry));
        }
        Summary summary = entry.summary();
        if (entry.link() != null && !summary.hasEarlierVersions() && (entry.isFolder() || summary.changed() <= time)) {
            return Optional.of(new Item(entry, summary, null, time));
        }
        long selected = entry.pinned() == Entry.UNPINNED ? time : entry.pinned();
        return root.resolve(vault, entry)
                .flatMap(resource -> resource.versionAt(vault, selected)
                        // A folder must show whatever has become of its own versions.
                        .or(() -> resource.isFolder() ? Optional.of(resource.current()) : Optional.empty())
                        .filter(version -> entry.pinned() == Entry.UNPINNED
                                || (version.time() == selected && version.written() <= time))
                        .map(version -> new Item(entry, resource.summary(version), resource, selected)));
    }

    Item top(long time) {
        return item(root.top(), time).orElseThrow();
    }

    Optional<Item> find(TreePath path, long time) {
        return descend(top(time), path, this::child);
    }

    private static Optional<Item> descend(Item top, TreePath path, BiFunction<Item, String, Optional<Item>> step) {
        Optional<Item> at = Optional.of(top);
        for (String name : path.names()) {
            at = at.filter(Item::isFolder).flatMap(folder -> step.apply(folder, name));
        }
        return at;
    }

    private Optional<Item> child(Item folder, String name) {
        Children children = folder.load(vault).entries();
        long time = folder.time();
        return (time == NOW
                        ? children.find(vault, name)
                        : children.lastBegun(vault, name, time).filter(entry -> entry.spans(time)))
                .flatMap(entry -> item(entry, time));
    }

    /** A folder's children from a name on, loaded as they are iterated. */
    Iterator<Item> list(Item folder, String first) {
        Children children = folder.load(vault).entries();
        long time = folder.time();
        Iterator<Entry> present =
                children.present().from(vault, Entry.key(first)).iterator();
        Iterator<Entry> past = time == NOW
                ? Collections.emptyIterator()
                : children.past().from(vault, Entry.key(first)).iterator();
        return new Iterator<>() {
            private @Nullable Item fromPresent;
            private @Nullable Item fromPast;

            private @Nullable Item advance(Iterator<Entry> entries) {
                while (entries.hasNext()) {
                    Optional<Item> item = Optional.of(entries.next())
                            .filter(entry -> entry.spans(time))
                            .flatMap(entry -> item(entry, time));
                    if (item.isPresent()) {
                        return item.get();
                    }
                }
                return null;
            }

            @Override
            public boolean hasNext() {
                fromPresent = fromPresent != null ? fromPresent : advance(present);
                fromPast = fromPast != null ? fromPast : advance(past);
                return fromPresent != null || fromPast != null;
            }

            @Override
            public Item next() {
                if (!hasNext()) {
                    throw new NoSuchElementException();
                }
                boolean takePast = fromPresent == null
                        || (fromPast != null
                                && Arrays.compareUnsigned(Entry.key(fromPast.name()), Entry.key(fromPresent.name()))
                                        < 0);
                Item next = requireNonNull(takePast ? fromPast : fromPresent);
                fromPast = takePast ? null : fromPast;
                fromPresent = takePast ? fromPresent : null;
                return next;
            }
        };
    }

    /** What was deleted from a folder and has no successor, each name once and as it last stood, from a name on. */
    Stream<Item> deleted(Item folder, String first) {
        Children children = folder.load(vault).entries();
        return StreamSupport.stream(
                        children.past().from(vault, Entry.key(first)).spliterator(), false)
                .filter(entry -> entry.link() != null
                        && children.lastBegun(vault, entry.name(), NOW)
                                .filter(last -> last.since() == entry.since())
                                .isPresent())
                .flatMap(entry -> item(entry, entry.until() - 1).stream());
    }

    /** What was at a path at a time, or else what came there later, as it was then under its name of that time. */
    Optional<Item> trace(TreePath path, long time) {
        return trace(
                path, time, () -> stays(path).stream().map(Stay::since).sorted().toList());
    }

    /** {@code arrivals} are the beginnings of the path's {@link #stays}, in order. */
    Optional<Item> trace(TreePath path, long time, Supplier<Collection<Long>> arrivals) {
        return find(path, time)
                .or(() -> arrivals.get().stream()
                        .filter(arrival -> arrival > time)
                        .flatMap(arrival -> find(path, arrival).stream())
                        .filter(later -> later.entry().pinned() == Entry.UNPINNED
                                && later.load(vault).created() <= time)
                        .flatMap(later -> item(later.entry(), time).stream())
                        .findFirst());
    }

    /** What is at a path, or else what was there last, as it stood just before it went. */
    Optional<Item> lastSeen(TreePath path) {
        return find(path, NOW)
                .or(() -> stays(path).stream()
                        .sorted(Comparator.comparingLong(Stay::until).reversed())
                        .flatMap(stay -> find(path, stay.until - 1).stream())
                        .findFirst());
    }

    /** A span in which one entry, and every folder above it, stood on a path. */
    record Stay(
            Entry entry, long since, long until, @Nullable Stay folder) {}

    /** The owning entries that lead to a stay's resource now, unless retention has dropped it. */
    Optional<List<Entry>> trailOf(Stay stay) {
        if (stay.entry.link() == null) {
            return root.locate(vault, stay.entry.id());
        }
        return stay.folder == null
                ? Optional.of(List.of(stay.entry))
                : trailOf(stay.folder).map(above -> Root.extended(above, stay.entry));
    }

    /** Whether anything that is or was at a path, or below it, may have stood elsewhere too. Thinning does not hide that. */
    boolean mayHaveMoved(TreePath path) {
        return stays(path).stream()
                .anyMatch(stay -> trailOf(stay)
                        .map(trail -> !trail.stream().allMatch(Entry::isBirthplace) || holdsMoved(Root.last(trail)))
                        .orElse(false));
    }

    private boolean holdsMoved(Entry owner) {
        return owner.isFolder()
                && owner.load(vault)
                        .entries()
                        .all(vault)
                        .anyMatch(child -> child.link() != null && (!child.isBirthplace() || holdsMoved(child)));
    }

    List<Stay> stays(TreePath path) {
        List<Stay> stays = List.of(new Stay(root.top(), 0, NOW, null));
        for (String name : path.names()) {
            List<Stay> below = new ArrayList<>();
            for (Stay folder : stays) {
                if (folder.entry.isFolder()) {
                    root.resolve(vault, folder.entry).stream()
                            .flatMap(resource -> resource.entries().everCalled(vault, name))
                            .map(entry -> new Stay(
                                    entry,
                                    Math.max(folder.since, entry.since()),
                                    Math.min(folder.until, entry.isPresent() ? NOW : entry.until()),
                                    folder))
                            .filter(stay -> stay.since < stay.until)
                            .forEach(below::add);
                }
            }
            stays = below;
        }
        return stays;
    }
}
