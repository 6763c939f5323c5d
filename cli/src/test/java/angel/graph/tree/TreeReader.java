package angel.graph.tree;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import angel.graph.clone.GraphObject;
import angel.graph.clone.ObjectSource;
import angel.graph.clone.Ref;
import angel.keys.ObjectId;
import angel.keys.ResourceId;
import angel.keys.secret.SealingKey;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Lists every version in a tree from a given set of objects, so that looking neither fetches nor mends anything. */
public final class TreeReader {
    /**
     * One version of a file.
     *
     * @param time from when it was current
     * @param needs the objects that lead to it from the root, and its blocks
     */
    public record Found(
            ResourceId file, String path, Instant time, String text, boolean isPresent, List<ObjectId> needs) {
        public ObjectId lastBlock() {
            return needs.get(needs.size() - 1);
        }
    }

    private final Vault vault;
    private final Map<List<ObjectId>, String> texts = new HashMap<>();

    public TreeReader(ObjectSource objects) {
        vault = new Vault(null, objects);
    }

    public List<Found> read(GraphObject root, SealingKey key) {
        List<Found> found = new ArrayList<>();
        visit(Root.read(BodyReader.open(root, key)).top(), "", true, List.of(root.id()), found);
        return found;
    }

    public List<Found> read(Tree tree) {
        List<Found> found = new ArrayList<>();
        try (Snapshot now = tree.snapshot()) {
            visit(now.top().entry(), "", true, List.of(), found);
        }
        return found;
    }

    private void visit(Entry entry, String path, boolean isPresent, List<ObjectId> above, List<Found> found) {
        Slot<Resource> link = entry.link();
        if (link == null) {
            return;
        }
        List<ObjectId> route =
                Stream.concat(above.stream(), link.ref().map(Ref::id).stream()).toList();
        Resource resource = entry.load(vault);
        if (resource.isFolder()) {
            for (Table<Entry> table :
                    List.of(resource.entries().present(), resource.entries().past())) {
                table.all(vault)
                        .forEach(child ->
                                visit(child, path + "/" + child.name(), isPresent && child.isPresent(), route, found));
            }
        } else {
            resource.earlier()
                    .all(vault)
                    .forEach(version -> found.add(describe(resource.id(), version, path, false, route)));
            found.add(describe(resource.id(), resource.current(), path, isPresent, route));
        }
    }

    private Found describe(ResourceId file, Version version, String path, boolean isPresent, List<ObjectId> route) {
        Content content = requireNonNull(version.content());
        List<ObjectId> blocks =
                content.top().pieces().stream().map(piece -> piece.ref().id()).toList();
        String text = texts.computeIfAbsent(blocks, key -> text(content));
        return new Found(
                file,
                path,
                Ticks.toInstant(version.time()),
                text,
                isPresent,
                Stream.concat(route.stream(), blocks.stream()).toList());
    }

    private String text(Content content) {
        try (InputStream in = new ContentStream(vault, content, 0)) {
            return new String(in.readAllBytes(), UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
