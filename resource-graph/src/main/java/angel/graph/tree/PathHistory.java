package angel.graph.tree;

import angel.keys.ResourceId;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;

/** Lists what has been at a path: through every file that has had the name, and back through each one's earlier names. */
final class PathHistory {
    /** The newest that are listed. The others can still be asked for by time. */
    private static final int MAX_REVISIONS = 100_000;

    /** A path that is empty for no longer than this was being saved, not deleted. */
    private static final long SAVING_GAP = Ticks.of(Duration.ofSeconds(5));

    private final Past past;
    private final TreePath path;
    private final Vault vault;
    private final List<Past.Stay> stays;
    private final NavigableMap<Long, Past.Stay> byStart = new TreeMap<>();
    private final NavigableMap<Long, Line> lines = new TreeMap<>();

    /** {@code written} tells one content from another. */
    private record Line(long size, boolean isFolder, long written, Map<String, String> attributes) {}

    PathHistory(Past past, TreePath path) {
        this.past = past;
        this.path = path;
        this.vault = past.vault();
        this.stays = past.stays(path);
        stays.forEach(stay -> byStart.put(stay.since(), stay));
    }

    /** Newest first. */
    List<Revision> list() {
        Map<ResourceId, Long> listedUpTo = new HashMap<>();
        for (Past.Stay stay : byStart.values()) {
            past.root().resolve(vault, stay.entry()).ifPresent(resource -> {
                if (resource.isFolder()) {
                    addFolder(stay, resource);
                } else {
                    addFile(stay, resource, listedUpTo.getOrDefault(resource.id(), 0L));
                    listedUpTo.put(resource.id(), stay.until());
                }
            });
        }
        Map<Long, Long> deletions = new HashMap<>();
        for (Past.Stay stay : stays) {
            Long last = lines.lowerKey(stay.until());
            Long next = byStart.ceilingKey(stay.until());
            if (last != null && stay.until() != Past.NOW && (next == null || next - stay.until() > SAVING_GAP)) {
                deletions.put(last, stay.until());
            }
        }
        List<Revision> revisions = new ArrayList<>();
        lines.descendingMap().forEach((time, line) -> {
            Instant deleted = Optional.ofNullable(deletions.get(time))
                    .map(past.timeline()::instant)
                    .orElse(null);
            revisions.add(
                    new Revision(past.timeline().instant(time), line.size, line.isFolder, deleted, line.attributes));
        });
        return revisions;
    }

    private void addFile(Past.Stay stay, Resource file, long from) {
        if (stay.entry().pinned() != Entry.UNPINNED) {
            file.versionAt(vault, stay.entry().pinned())
                    .filter(version -> version.time() == stay.entry().pinned())
                    .ifPresent(version -> add(Math.max(stay.since(), version.written()), version));
            return;
        }
        for (Version version : file.versionsBetween(vault, from, stay.until())) {
            // One from under an earlier name is left out if its time would lead to another file that had this one.
            if (version.time() >= stay.since() || leadsTo(version)) {
                add(version.time(), version);
            }
        }
        Map.Entry<Long, Line> before = lines.floorEntry(stay.since());
        file.versionAt(vault, stay.since())
                .filter(arriving -> before == null || before.getValue().written != arriving.written())
                .ifPresent(arriving -> add(stay.since(), arriving));
    }

    private boolean leadsTo(Version version) {
        return past.trace(path, version.time(), byStart::keySet)
                .filter(item -> !item.isFolder() && item.written() == version.written())
                .isPresent();
    }

    /** The points in time between which the folder may have changed. */
    private void addFolder(Past.Stay stay, Resource folder) {
        long last = Math.min(
                stay.until() - 1, Math.max(stay.since(), folder.entries().changed()));
        for (long point : past.root().moments().points().all(vault)) {
            if (point >= Math.max(stay.since(), folder.created()) && point < last) {
                add(point, new Line(0, true, point, Map.of()));
            }
        }
        add(last, new Line(0, true, last, Map.of()));
    }

    private void add(long time, Version version) {
        add(
                time,
                new Line(
                        version.size(),
                        false,
                        version.written(),
                        version.metadata().attributes()));
    }

    private void add(long time, Line line) {
        lines.put(time, line);
        if (lines.size() > MAX_REVISIONS) {
            lines.pollFirstEntry();
        }
    }
}
