package angel.node.simulation;

import static java.util.Objects.requireNonNull;

import angel.graph.clone.GraphObject;
import angel.graph.tree.Tree;
import angel.graph.tree.TreeReader;
import angel.keys.Envelope;
import angel.keys.Era;
import angel.keys.ObjectId;
import angel.keys.secret.EraKey;
import angel.keys.secret.Phrase;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/** Everything that one owner's machines ever made, whatever has become of it since. */
final class Archive {
    final Map<ObjectId, GraphObject> objects = new LinkedHashMap<>();
    /** Each object as it lies in a pack, frame and all. */
    final Map<ObjectId, byte[]> records = new HashMap<>();

    final Map<ByteBuffer, Envelope> envelopes = new LinkedHashMap<>();

    final Map<Era, EraKey> eras = new HashMap<>(Map.of(Era.FIRST, EraKey.FIRST));

    private final TreeReader reader =
            new TreeReader((refs, sink) -> refs.forEach(ref -> sink.accept(object(ref.id()))));
    private final Map<ObjectId, List<TreeReader.Found>> revisions = new HashMap<>();
    private final Map<ObjectId, Set<ObjectId>> closures = new HashMap<>();

    GraphObject object(ObjectId id) {
        return requireNonNull(objects.get(id));
    }

    /** The root and all below it. */
    Set<ObjectId> closure(ObjectId root) {
        return closures.computeIfAbsent(root, key -> {
            Set<ObjectId> found = new HashSet<>();
            collect(root, found);
            return found;
        });
    }

    private void collect(ObjectId id, Set<ObjectId> found) {
        if (found.add(id)) {
            object(id).layout().refs().forEach(ref -> collect(ref.id(), found));
        }
    }

    List<TreeReader.Found> versionsIn(Envelope head, Phrase phrase) {
        return revisions.computeIfAbsent(
                head.root(),
                root -> reader.read(
                        object(root), phrase.recoveryKey().open(head, requireNonNull(eras.get(head.era())))));
    }

    List<TreeReader.Found> versionsIn(Tree tree) {
        return reader.read(tree);
    }

    /** Each present file's text, by path. */
    Map<String, String> filesIn(Tree tree) {
        Map<String, String> files = new TreeMap<>();
        versionsIn(tree).stream()
                .filter(TreeReader.Found::isPresent)
                .forEach(file -> files.put(file.path(), file.text()));
        return files;
    }
}
