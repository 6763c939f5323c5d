package angel.graph.tree;

import java.time.Instant;
import java.util.Map;
import java.util.Objects;

/** A file or folder in a {@link Snapshot}. */
public final class Item {
    private final Entry entry;

    Item(Entry entry) {
        this.entry = entry;
    }

    Entry entry() {
        return entry;
    }

    /** As it was spelt when it was put there; empty for the top folder. */
    public String name() {
        return entry.name();
    }

    public boolean isFolder() {
        return entry.isFolder();
    }

    /** A file's bytes, or those of all files below a folder. */
    public long size() {
        return entry.summary().tally().bytes();
    }

    /** How many files there are below a folder; 1 for a file. */
    public long files() {
        return entry.summary().tally().files();
    }

    public Instant created() {
        return Ticks.toInstant(entry.summary().created());
    }

    /** The time that a client set, else that of the last change. */
    public Instant modified() {
        return Objects.requireNonNullElseGet(
                entry.summary().metadata().modified(),
                () -> Ticks.toInstant(entry.summary().changed()));
    }

    /** Strong, without quotes. It changes with a file's content, or with anything below a folder. */
    public String etag() {
        return entry.id().hex().substring(0, 16) + "-"
                + Long.toHexString(entry.summary().changed());
    }

    public Map<String, String> attributes() {
        return entry.summary().metadata().attributes();
    }
}
