package angel.graph.tree;

import static java.util.Objects.requireNonNull;

import angel.base.Failure;
import angel.graph.clone.Ref;
import angel.keys.ResourceId;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

/** Finds folders by their ids, and mount points by those of their mounts, wherever they have been moved. */
public final class FolderFinder {
    /**
     * A folder in the last revision.
     *
     * @param isPresent false if it is only in history
     */
    public record Folder(TreePath path, boolean isPresent, Instant changed, Ref ref) {}

    private final Tree tree;
    private final Writer writer;

    /** Where each was last found, since a search may read every folder. */
    private final Map<ResourceId, List<Entry.Key>> routes = new ConcurrentHashMap<>();

    /** An id never comes back. */
    private final Set<ResourceId> gone = ConcurrentHashMap.newKeySet();

    FolderFinder(Tree tree, Writer writer) {
        this.tree = tree;
        this.writer = writer;
    }

    /** The ids of the folders that lead to a present one, from the top folder on. {@code purpose} ends "only folders ...". */
    public List<ResourceId> trail(TreePath path, String purpose) {
        try (Snapshot now = tree.snapshot()) {
            tree.mounts().requireOwn(path);
            List<Entry> trail = now.past()
                    .root()
                    .trail(writer.vault(), path)
                    .orElseThrow(() -> new Failure(
                            "There is no folder %s on the drive: check the path, or first create it, as a backup's first run does."
                                    .formatted(path)));
            if (!Root.last(trail).isFolder()) {
                throw new Failure(
                        "%s is a file, and only folders %s: name the folder that holds it.".formatted(path, purpose));
            }
            return trail.stream().map(Entry::id).toList();
        }
    }

    /** Leaves out those that are in neither the last revision nor its history. None may be newer than that revision. */
    public Map<ResourceId, Folder> find(Set<ResourceId> ids) {
        try (Snapshot last = tree.lastRevision()) {
            return find(last, ids);
        }
    }

    /** The same in a snapshot from {@link Tree#lastRevision}. */
    public Map<ResourceId, Folder> find(Snapshot revision, Set<ResourceId> ids) {
        Root root = revision.past().root();
        Map<ResourceId, Folder> found = new HashMap<>();
        ids.forEach(id -> root.trail(writer.vault(), routes.getOrDefault(id, List.of()))
                .filter(trail -> idsOf(Root.last(trail)).anyMatch(id::equals))
                .ifPresent(trail -> found.put(id, describe(trail, revision))));
        // Breadth first, since most are near the top.
        Deque<List<Entry>> waiting = new ArrayDeque<>(List.of(List.of(root.top())));
        while (!ids.stream().allMatch(id -> found.containsKey(id) || gone.contains(id)) && !waiting.isEmpty()) {
            List<Entry> above = waiting.remove();
            Root.last(above)
                    .load(writer.vault())
                    .entries()
                    .all(writer.vault())
                    .filter(child -> child.isFolder() && child.link() != null)
                    .forEach(child -> {
                        List<Entry> trail = Root.extended(above, child);
                        waiting.add(trail);
                        idsOf(child)
                                .filter(id -> ids.contains(id) && !found.containsKey(id))
                                .forEach(id -> {
                                    found.put(id, describe(trail, revision));
                                    routes.put(
                                            id,
                                            trail.stream()
                                                    .skip(1)
                                                    .map(Entry::key)
                                                    .toList());
                                });
                    });
        }
        ids.stream().filter(id -> !found.containsKey(id)).forEach(id -> {
            routes.remove(id);
            gone.add(id);
        });
        return found;
    }

    private static Stream<ResourceId> idsOf(Entry folder) {
        return Stream.concat(Stream.of(folder.id()), Mounts.at(folder).stream());
    }

    private static Folder describe(List<Entry> trail, Snapshot revision) {
        Entry folder = Root.last(trail);
        return new Folder(
                Root.pathOf(trail),
                trail.stream().allMatch(Entry::isPresent),
                revision.past().timeline().instant(folder.summary().changed()),
                requireNonNull(folder.link()).ref().orElseThrow());
    }
}
