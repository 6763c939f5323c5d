package angel.graph.tree;

import java.util.Optional;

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

    /** Adds a present entry, or updates the one of that name in place. */
    Children with(Vault vault, Entry entry, long time) {
        Tally replaced =
                find(vault, entry.name()).map(old -> old.summary().tally()).orElse(Tally.NOTHING);
        return new Children(
                present.put(vault, entry),
                past,
                tally.minus(replaced).plus(entry.summary().tally()),
                Math.max(height, entry.summary().height() + 1),
                time);
    }

    /** Moves a present entry into the past, in the form {@code ended}. */
    Children retire(Vault vault, Entry ended) {
        return new Children(
                present.remove(vault, ended),
                past.put(vault, ended),
                tally.minus(ended.summary().tally()),
                height,
                ended.until());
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
