package angel.graph.tree;

import java.time.Instant;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A file or folder in a {@link Snapshot}, as it is now or as it stood at some time. */
public final class Item {
    private final Entry entry;
    private final Summary summary;
    private final @Nullable Resource resource;
    private final long time;

    /** As its entry says it is now. */
    Item(Entry entry) {
        this(entry, entry.summary(), null, Past.NOW);
    }

    /**
     * As it stood.
     *
     * @param resource null if the entry owns it and it need not be loaded yet
     * @param time selects a file's version, or a folder's children
     */
    Item(Entry entry, Summary summary, @Nullable Resource resource, long time) {
        this.entry = entry;
        this.summary = summary;
        this.resource = resource;
        this.time = time;
    }

    Entry entry() {
        return entry;
    }

    long time() {
        return time;
    }

    long written() {
        return summary.changed();
    }

    Resource load(Vault vault) {
        return resource != null ? resource : entry.load(vault);
    }

    Version version(Vault vault) {
        Resource loaded = load(vault);
        return resource == null
                ? loaded.current()
                : loaded.versionAt(vault, time).orElse(loaded.current());
    }

    Map<String, String> properties(Vault vault) {
        return summary.hasProperties() ? load(vault).properties() : Map.of();
    }

    /** As it was spelt when it was put there; empty for the top folder. */
    public String name() {
        return entry.name();
    }

    public boolean isFolder() {
        return entry.isFolder();
    }

    /** A file's bytes, or those of all files below a folder as it last stood. */
    public long size() {
        return summary.tally().bytes();
    }

    /** How many files there are below a folder as it last stood; 1 for a file. */
    public long files() {
        return summary.tally().files();
    }

    public Instant created() {
        return Ticks.toInstant(summary.created());
    }

    /** The last instant at which it stood under this name, if it no longer does. */
    public Optional<Instant> lastSeen() {
        return entry.isPresent() ? Optional.empty() : Optional.of(Ticks.toInstant(entry.until() - 1));
    }

    /** The time that a client set, else that of the last change. */
    public Instant modified() {
        return Objects.requireNonNullElseGet(summary.metadata().modified(), () -> Ticks.toInstant(changed()));
    }

    /** Strong, without quotes. It changes with a file's content, or with anything below a folder. */
    public String etag() {
        // No two writes share a tick, but all the folders above one do.
        return (isFolder() ? entry.id().hex().substring(0, 16) + "-" : "") + Long.toHexString(changed());
    }

    private long changed() {
        return isFolder() ? Math.min(time, summary.changed()) : summary.changed();
    }

    public Map<String, String> attributes() {
        return summary.metadata().attributes();
    }
}
