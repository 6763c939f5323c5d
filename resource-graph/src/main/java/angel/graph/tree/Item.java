package angel.graph.tree;

import static java.util.Objects.requireNonNull;

import java.nio.ByteBuffer;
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
    private final @Nullable Guest guest;
    private final Timeline timeline;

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
        this(entry, summary, resource, time, null, Timeline.UNCORRECTED);
    }

    private Item(
            Entry entry,
            Summary summary,
            @Nullable Resource resource,
            long time,
            @Nullable Guest guest,
            Timeline timeline) {
        this.timeline = timeline;
        this.guest = guest;
        this.entry = entry;
        this.summary = summary;
        this.resource = resource;
        this.time = time;
    }

    Item datedBy(Timeline dates) {
        return dates.cuts().isEmpty() ? this : new Item(entry, summary, resource, time, guest, dates);
    }

    /** A mount point's name with the folder that is mounted there. */
    Item showing(Guest folder) {
        return of(name(), folder);
    }

    /** What lies in this mounted folder. */
    Item child(Guest child) {
        return of(child.name(), child);
    }

    private Item of(String name, Guest shown) {
        Summary made = new Summary(
                shown.isFolder(),
                summary.created(),
                summary.changed(),
                new Tally(shown.files(), shown.size()),
                0,
                shown.metadata(),
                false,
                false);
        return new Item(
                new Entry(name, entry.id(), entry.since(), Entry.PRESENT, made, null, Entry.UNPINNED),
                made,
                null,
                Past.NOW,
                shown,
                timeline);
    }

    Optional<Guest> guest() {
        return Optional.ofNullable(guest);
    }

    /** Whether another owner's folder was mounted here, of which this shows nothing. */
    public boolean isBareMountPoint() {
        return Mounts.at(entry).isPresent();
    }

    /** Whether it is another owner's. */
    public boolean isMounted() {
        return guest != null;
    }

    /** In {@link Tree#lastRevision}: differs whenever anything about it, or below it, is stored differently. Never 0. */
    public long storedAs() {
        return ByteBuffer.wrap(requireNonNull(entry.link())
                                .ref()
                                .orElseThrow()
                                .id()
                                .bytes())
                        .getLong()
                | 1;
    }

    Entry entry() {
        return entry;
    }

    long time() {
        return time;
    }

    /** Names a file's content: no two writes share it. */
    public long written() {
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
        return timeline.instant(summary.created());
    }

    /** The last instant at which it stood under this name, if it no longer does. */
    public Optional<Instant> lastSeen() {
        return entry.isPresent() ? Optional.empty() : Optional.of(timeline.instant(entry.until() - 1));
    }

    /** The time that a client set, else that of the last change. */
    public Instant modified() {
        return Objects.requireNonNullElseGet(summary.metadata().modified(), () -> timeline.instant(changed()));
    }

    /** Strong, without quotes. It changes with a file's content, or with anything below a folder. */
    public String etag() {
        if (guest != null) {
            return guest.etag();
        }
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
