package angel.graph.tree;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * One pass of retention: walks a state of the tree, and passes on the changes that drop what has expired. A version or
 * an entry stays if it was current at any instant that is kept, so each of those instants stays exactly as it was.
 */
final class Thinning {
    private static final int DROPS_PER_CHANGE = 256;
    private static final long OPEN = Long.MAX_VALUE;

    private final Vault vault;
    private final Retention.Kept kept;
    private final Consumer<Change> changes;
    private final BooleanSupplier goOn;

    Thinning(Vault vault, Retention.Kept kept, Consumer<Change> changes, BooleanSupplier goOn) {
        this.vault = vault;
        this.kept = kept;
        this.changes = changes;
        this.goOn = goOn;
    }

    void run(Root root) {
        // The points first, so that none is ever listed whose versions are gone.
        List<Long> moved = new ArrayList<>();
        for (long point : root.moments().points().all(vault)) {
            if (point >= kept.all()) {
                break;
            }
            if (kept.next(point) != point) {
                moved.add(point);
            }
        }
        for (int from = 0; from < moved.size(); from += DROPS_PER_CHANGE) {
            List<Long> points = moved.subList(from, Math.min(moved.size(), from + DROPS_PER_CHANGE));
            changes.accept(new Change.Retime(
                    List.copyOf(points),
                    points.stream().map(kept::next).distinct().toList(),
                    kept.all()));
        }
        thin(List.of(), root.top(), OPEN);
    }

    /**
     * Thins an owned resource, which stood in the tree until {@code end}.
     *
     * @return whether a folder still has entries
     */
    private boolean thin(List<Entry.Key> route, Entry owner, long end) {
        if (!owner.isFolder() && !owner.summary().hasEarlierVersions()) {
            return false;
        }
        Drops drops = new Drops(route);
        try {
            Resource resource = owner.load(vault);
            thinVersions(resource, drops);
            boolean holdsAny = resource.isFolder() && thinEntries(route, resource.entries(), end, drops);
            drops.flush();
            return holdsAny;
        } catch (Vault.Missing e) {
            // What cannot be read now is left for a later pass.
            return true;
        }
    }

    private void thinVersions(Resource resource, Drops drops) {
        Version previous = null;
        for (Iterator<Version> versions = resource.versions(vault).iterator(); versions.hasNext(); ) {
            Version version = versions.next();
            if (previous != null && !kept.within(previous.written(), Math.max(version.time(), previous.shownUntil()))) {
                drops.add(drops.versions, previous.time());
            }
            previous = version;
        }
    }

    private boolean thinEntries(List<Entry.Key> route, Children children, long folderEnd, Drops drops) {
        boolean holdsAny = false;
        for (Table<Entry> table : List.of(children.present(), children.past())) {
            for (Entry entry : table.all(vault)) {
                if (!goOn.getAsBoolean()) {
                    return true;
                }
                if (stays(route, children, entry, entry.isPresent() ? folderEnd : entry.until())) {
                    holdsAny = true;
                } else {
                    drops.add(drops.entries, entry.key());
                }
            }
        }
        return holdsAny;
    }

    private boolean stays(List<Entry.Key> route, Children siblings, Entry entry, long end) {
        if (entry.link() == null) {
            return kept.within(entry.since(), end);
        }
        boolean holdsAny =
                thin(Stream.concat(route.stream(), Stream.of(entry.key())).toList(), entry, end);
        // From its creation, because the names that it had before lead here.
        return holdsAny
                || kept.within(entry.summary().created(), end)
                || (end >= kept.deleted() && !isReplacedByAFile(siblings, entry));
    }

    /** Such a file was overwritten rather than deleted. One that had been moved here is lost to its old name, though. */
    private boolean isReplacedByAFile(Children siblings, Entry entry) {
        return !entry.isPresent()
                && !entry.isFolder()
                && entry.isBirthplace()
                && siblings.find(vault, new Entry.Key(entry.name(), entry.until()))
                        .filter(next -> !next.isFolder())
                        .isPresent();
    }

    private final class Drops {
        private final List<Entry.Key> route;
        private final List<Long> versions = new ArrayList<>();
        private final List<Entry.Key> entries = new ArrayList<>();

        Drops(List<Entry.Key> route) {
            this.route = route;
        }

        <T> void add(List<T> kind, T drop) {
            kind.add(drop);
            if (kind.size() == DROPS_PER_CHANGE) {
                flush();
            }
        }

        void flush() {
            if (!versions.isEmpty() || !entries.isEmpty()) {
                changes.accept(new Change.Expire(route, List.copyOf(versions), List.copyOf(entries)));
            }
            versions.clear();
            entries.clear();
        }
    }
}
