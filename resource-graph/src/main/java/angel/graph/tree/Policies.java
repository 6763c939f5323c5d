package angel.graph.tree;

import static java.util.Objects.requireNonNull;

import angel.base.Decoder;
import angel.base.Failure;
import angel.graph.clone.Placement;
import angel.graph.clone.Ref;
import angel.graph.clone.Spread;
import angel.keys.ResourceId;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Base64;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** The tree's {@link Placement}, and the folders that its rules are about. A rule names its folder by id, and so follows a move. */
public final class Policies {
    private static final String NOTE = "placement";

    /**
     * A folder with a rule, in the last revision.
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

    Policies(Tree tree, Writer writer) {
        this.tree = tree;
        this.writer = writer;
    }

    static Placement in(Root state) {
        String note = state.notes().get(NOTE);
        return note == null
                ? Placement.EVERYWHERE
                : Placement.read(new Decoder(Base64.getDecoder().decode(note)));
    }

    public Placement placement() {
        return in(writer.state());
    }

    /** It holds from the next revision on. */
    public void place(Placement next) {
        tree.note(NOTE, Base64.getEncoder().encodeToString(next.toBytes()));
    }

    boolean isScratch(TreePath path) {
        Placement placement = placement();
        if (!placement.rules().containsValue(Spread.SCRATCH)) {
            return false;
        }
        try (Snapshot now = tree.snapshot()) {
            return placement
                    .ruleAt(now.past().root().trail(writer.vault(), path).orElse(List.of()).stream()
                            .map(Entry::id)
                            .toList())
                    .equals(Spread.SCRATCH);
        }
    }

    /** The ids of the folders that lead to a present one, without the top folder. */
    public List<ResourceId> trail(TreePath path) {
        try (Snapshot now = tree.snapshot()) {
            List<Entry> trail = now.past()
                    .root()
                    .trail(writer.vault(), path)
                    .orElseThrow(() -> new Failure(
                            "There is no folder %s on the drive: check the path, or first create it, as a backup's first run does."
                                    .formatted(path)));
            if (!Root.last(trail).isFolder()) {
                throw new Failure(
                        "%s is a file, and only folders have a policy: name the folder that holds it.".formatted(path));
            }
            return trail.stream().skip(1).map(Entry::id).toList();
        }
    }

    /** Leaves out those that are in neither the last revision nor its history. */
    public Map<ResourceId, Folder> find(Set<ResourceId> ids) {
        Map<ResourceId, Folder> found = new HashMap<>();
        Holds.Write hold = writer.begin();
        try (hold) {
            Pointer last = writer.epochs().root();
            Root root = Root.read(BodyReader.open(writer.vault().object(List.of(last.ref())), last.key()));
            ids.forEach(id -> Optional.ofNullable(routes.get(id))
                    .flatMap(route -> root.trail(writer.vault(), route))
                    .filter(trail -> Root.last(trail).id().equals(id))
                    .ifPresent(trail -> found.put(id, describe(trail))));
            // Breadth first, since most rules are near the top.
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
                            if (ids.contains(child.id())) {
                                found.put(child.id(), describe(trail));
                                routes.put(
                                        child.id(),
                                        trail.stream().skip(1).map(Entry::key).toList());
                            }
                        });
            }
        }
        ids.stream().filter(id -> !found.containsKey(id)).forEach(id -> {
            routes.remove(id);
            gone.add(id);
        });
        return found;
    }

    private static Folder describe(List<Entry> trail) {
        Entry folder = Root.last(trail);
        return new Folder(
                Root.pathOf(trail),
                trail.stream().allMatch(Entry::isPresent),
                Ticks.toInstant(folder.summary().changed()),
                requireNonNull(folder.link()).ref().orElseThrow());
    }
}
