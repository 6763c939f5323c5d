package angel.graph.tree;

import angel.keys.ObjectId;
import java.util.Arrays;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;

/**
 * A folder's entries. Those that have ended lie apart, so that no amount of history slows a listing down.
 *
 * @param changed when anything below last changed
 */
record Children(Table<Entry> present, Table<Entry> past, Tally tally, int height, long changed) {
    static Children none(long time) {
        return new Children(Table.empty(Entry.BY_NAME), Table.empty(Entry.BY_NAME_AND_TIME), Tally.NOTHING, 0, time);
    }

    Optional<Entry> find(Vault vault, String name) {
        return present.get(vault, Entry.key(name));
    }

    Optional<Entry> find(Vault vault, Entry.Key key) {
        return lastBegun(vault, key.name(), key.since()).filter(entry -> entry.since() == key.since());
    }

    /** The last entry with this name that began by {@code time}, whether or not it had ended by then. */
    Optional<Entry> lastBegun(Vault vault, String name, long time) {
        return find(vault, name)
                .filter(entry -> entry.since() <= time)
                .or(() -> past.floor(vault, Entry.key(name, time))
                        .filter(entry -> Arrays.equals(Entry.key(entry.name()), Entry.key(name))));
    }

    /** The present entries, then the past. */
    Stream<Entry> all(Vault vault) {
        return Stream.of(present, past)
                .flatMap(table -> StreamSupport.stream(table.all(vault).spliterator(), false));
    }

    /** Every entry that has had this name, oldest first. */
    Stream<Entry> everCalled(Vault vault, String name) {
        return Stream.concat(
                StreamSupport.stream(
                        past.withPrefix(vault, Entry.pastPrefix(name)).spliterator(), false),
                find(vault, name).stream());
    }

    /** Adds an entry, or updates it in place. */
    Children with(Vault vault, Entry entry) {
        int higher = Math.max(height, entry.summary().height() + 1);
        if (!entry.isPresent()) {
            return new Children(present, past.put(vault, entry), tally, higher, changed);
        }
        Tally replaced =
                find(vault, entry.name()).map(old -> old.summary().tally()).orElse(Tally.NOTHING);
        return new Children(
                present.put(vault, entry),
                past,
                tally.minus(replaced).plus(entry.summary().tally()),
                higher,
                changed);
    }

    Children without(Vault vault, Entry entry) {
        return entry.isPresent()
                ? new Children(
                        present.remove(vault, entry),
                        past,
                        tally.minus(entry.summary().tally()),
                        height,
                        changed)
                : new Children(present, past.remove(vault, entry), tally, height, changed);
    }

    Children withoutPages(Vault vault, Set<ObjectId> lost) {
        Table<Entry> rest = present.withoutPages(vault, lost);
        Tally left = Tally.NOTHING;
        for (Entry entry : rest.all(vault)) {
            left = left.plus(entry.summary().tally());
        }
        return new Children(rest, past.withoutPages(vault, lost), left, height, changed);
    }

    Children changedAt(long time) {
        return new Children(present, past, tally, height, time);
    }

    void write(BodyWriter out) {
        present.write(out);
        past.write(out);
        tally.write(out);
        out.varint(height).varint(changed);
    }

    static Children read(BodyReader in) {
        return new Children(
                Table.read(Entry.BY_NAME, in),
                Table.read(Entry.BY_NAME_AND_TIME, in),
                Tally.read(in),
                in.count(TreePath.MAX_DEPTH),
                in.varint());
    }
}
