package angel.node.simulation;

import angel.graph.clone.GraphObject;
import angel.graph.tree.TreeReader;
import angel.keys.ObjectId;
import angel.keys.ResourceId;
import angel.keys.TokenHash;
import java.time.Instant;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** What one owner has erased, on whichever machine, as seen from their tree before and after. */
final class Erasings {
    /**
     * One erasure.
     *
     * @param files those that went with all their versions, by their token hashes
     * @param blocks of the versions that went
     * @param texts those of which the tree had no copy left
     */
    record Erasing(String id, Instant time, Map<TokenHash, ResourceId> files, Set<ObjectId> blocks, Set<String> texts) {
        boolean takes(GraphObject object) {
            return files.containsKey(object.tokenHash()) || blocks.contains(object.id());
        }

        boolean takes(TreeReader.Found version) {
            return files.containsValue(version.file()) || blocks.contains(version.lastBlock());
        }

        List<GraphObject> objectsIn(Archive archive) {
            return archive.objects.values().stream().filter(this::takes).toList();
        }
    }

    private final Map<String, Erasing> byId = new LinkedHashMap<>();
    private final Set<String> texts = new HashSet<>();

    /** {@code gone} are the texts of those files and versions, on any branch. */
    void add(Erasing erasing, Set<String> gone) {
        byId.put(erasing.id, erasing);
        texts.addAll(gone);
    }

    boolean isEmpty() {
        return byId.isEmpty();
    }

    Optional<Erasing> find(String id) {
        return Optional.ofNullable(byId.get(id));
    }

    boolean has(GraphObject object) {
        return byId.values().stream().anyMatch(erasing -> erasing.takes(object));
    }

    boolean has(String text) {
        return texts.contains(text);
    }
}
