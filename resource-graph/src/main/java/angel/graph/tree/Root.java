package angel.graph.tree;

import angel.keys.ResourceId;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * One state of the whole tree: the body that the epoch key seals. It stands above the top folder, so that the key to
 * that folder opens nothing but files.
 *
 * @param time of the last change
 * @param notes what else a recovery must bring back, such as the list of friends
 */
record Root(long time, Entry top, Table<Place> places, Map<String, String> notes) {
    private static final int MAX_NOTE_BYTES = 512 << 10;

    static Root empty(ResourceId topFolder, long time) {
        Resource folder = Resource.create(topFolder, new Version(time, Metadata.NONE, null), Map.of());
        return new Root(time, Entry.of("", time, folder), Table.empty(Place.BY_ID_AND_TIME), Map.of());
    }

    /** The present entries from the top folder towards {@code path}, as far as they exist. */
    List<Entry> trail(Vault vault, TreePath path) {
        List<Entry> trail = new ArrayList<>(List.of(top));
        for (String name : path.names()) {
            Entry last = trail.get(trail.size() - 1);
            Optional<Entry> next = last.isFolder() ? last.load(vault).entries().find(vault, name) : Optional.empty();
            if (next.isEmpty()) {
                break;
            }
            trail.add(next.get());
        }
        return trail;
    }

    Optional<Entry> find(Vault vault, TreePath path) {
        return trail(vault, path).stream().skip(path.names().size()).findFirst();
    }

    Root withNote(String key, String text, long now) {
        return new Root(
                now,
                top,
                places,
                TextMaps.limited(
                        TextMaps.merged(notes, Map.of(key, text)), MAX_NOTE_BYTES, "The node's settings and friends"));
    }

    void write(BodyWriter out) {
        out.varint(time);
        top.write(out);
        places.write(out);
        TextMaps.write(notes, out);
    }

    static Root read(BodyReader in) {
        return new Root(in.varint(), Entry.read(in), Table.read(Place.BY_ID_AND_TIME, in), TextMaps.read(in));
    }
}
