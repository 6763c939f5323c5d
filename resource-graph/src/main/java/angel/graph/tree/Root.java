package angel.graph.tree;

import angel.base.Malformed;
import angel.keys.ObjectId;
import angel.keys.ResourceId;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.stream.Stream;

/**
 * One state of the whole tree: the body that the epoch key seals. It stands above the top folder, so that the key to
 * that folder opens nothing but files.
 *
 * @param time of the last change of any kind
 * @param notes what else a recovery must bring back, such as the list of friends
 */
record Root(long time, Entry top, Table<Place> places, Moments moments, Map<String, String> notes) {
    private static final int MAX_NOTE_BYTES = 512 << 10;

    static Root empty(ResourceId topFolder, long time) {
        Resource folder = Resource.create(topFolder, Version.of(time, Metadata.NONE, null), Map.of());
        return new Root(time, Entry.of("", time, folder), Table.empty(Place.BY_ID_AND_TIME), Moments.NONE, Map.of());
    }

    /** When a file or folder last changed. */
    long filesChanged() {
        return top.summary().changed();
    }

    /** The present entries from the top folder to {@code path}. */
    Optional<List<Entry>> trail(Vault vault, TreePath path) {
        return follow(vault, path.names(), (folder, name) -> folder.find(vault, name));
    }

    /** The owning entries, present or past, from the top folder along {@code route}. */
    Optional<List<Entry>> trail(Vault vault, List<Entry.Key> route) {
        return follow(vault, route, (folder, key) -> folder.find(vault, key).filter(entry -> entry.link() != null));
    }

    private <T> Optional<List<Entry>> follow(
            Vault vault, List<T> steps, BiFunction<Children, T, Optional<Entry>> step) {
        List<Entry> trail = new ArrayList<>(List.of(top));
        for (T next : steps) {
            Entry last = last(trail);
            Optional<Entry> found =
                    last.isFolder() ? step.apply(last.load(vault).entries(), next) : Optional.empty();
            if (found.isEmpty()) {
                return Optional.empty();
            }
            trail.add(found.get());
        }
        return Optional.of(trail);
    }

    static Entry last(List<Entry> trail) {
        return trail.get(trail.size() - 1);
    }

    static TreePath pathOf(List<Entry> trail) {
        return TreePath.of(trail.stream().skip(1).map(Entry::name).toList());
    }

    static List<Entry> extended(List<Entry> trail, Entry child) {
        return Stream.concat(trail.stream(), Stream.of(child)).toList();
    }

    Optional<Entry> find(Vault vault, TreePath path) {
        return trail(vault, path).map(Root::last);
    }

    void requireNoMountAbove(Vault vault, TreePath path) {
        Optional<Entry> at = Optional.of(top);
        for (int depth = 1; depth < path.names().size(); depth++) {
            String name = path.names().get(depth - 1);
            at = at.filter(Entry::isFolder)
                    .flatMap(folder -> folder.load(vault).entries().find(vault, name));
            if (at.flatMap(Mounts::at).isPresent()) {
                throw Mounts.readOnly(TreePath.of(path.names().subList(0, depth)));
            }
        }
    }

    /** The owning entries from the top folder to a resource that has moved, or to a folder above one. */
    Optional<List<Entry>> locate(Vault vault, ResourceId id) {
        return route(vault, id, Long.MAX_VALUE)
                .flatMap(route -> trail(vault, route))
                .filter(trail -> last(trail).id().equals(id));
    }

    private Optional<List<Entry.Key>> route(Vault vault, ResourceId id, long then) {
        Deque<Entry.Key> route = new ArrayDeque<>();
        for (ResourceId at = id; !at.equals(top.id()); ) {
            ResourceId wanted = at;
            Optional<Place> place = places.floor(vault, Place.key(at, then))
                    .filter(last -> last.id().equals(wanted));
            if (place.isEmpty() || route.size() > TreePath.MAX_DEPTH) {
                return Optional.empty();
            }
            route.push(place.get().entry());
            at = place.get().folder();
        }
        return Optional.of(List.copyOf(route));
    }

    /** The resource that an entry stands for, unless retention has dropped it. */
    Optional<Resource> resolve(Vault vault, Entry entry) {
        return (entry.link() != null
                        ? Optional.of(entry)
                        : locate(vault, entry.id()).map(Root::last))
                .filter(owner -> owner.isFolder() == entry.isFolder())
                .map(owner -> owner.load(vault));
    }

    /** Where a resource that has moved since stood at a time. */
    Optional<TreePath> pathAt(Vault vault, ResourceId id, long then) {
        return route(vault, id, then)
                .map(route -> TreePath.of(route.stream().map(Entry.Key::name).toList()));
    }

    Root withoutPages(Vault vault, Set<ObjectId> lost) {
        return with(places.withoutPages(vault, lost))
                .with(new Moments(moments.points().withoutPages(vault, lost), moments.thinnedBefore()));
    }

    Root at(long now) {
        return new Root(now, top, places, moments, notes);
    }

    Root with(Entry next) {
        return new Root(time, next, places, moments, notes);
    }

    Root with(Table<Place> next) {
        return new Root(time, top, next, moments, notes);
    }

    Root with(Moments next) {
        return new Root(time, top, places, next, notes);
    }

    Root withNote(String key, String text) {
        return new Root(
                time,
                top,
                places,
                moments,
                TextMaps.limited(
                        TextMaps.merged(notes, Map.of(key, text)), MAX_NOTE_BYTES, "The node's settings and friends"));
    }

    void write(BodyWriter out) {
        out.varint(time);
        top.write(out);
        places.write(out);
        moments.write(out);
        TextMaps.write(notes, out);
    }

    static Root read(BodyReader in) {
        long time = in.amount();
        Entry top = Entry.readOwning(in);
        if (!top.isFolder() || !top.isPresent()) {
            throw new Malformed("A root has no top folder.");
        }
        return new Root(time, top, Table.read(Place.BY_ID_AND_TIME, in), Moments.read(in), TextMaps.read(in));
    }
}
