package angel.graph.tree;

import java.io.InputStream;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;

/** Lists every version in a running node's tree, present or past. It reads headers, and content only when asked to. */
public final class TreeVersions {
    /** One version of a file, under the last path that the file had. */
    public record Listed(String path, boolean isPresent, Instant modified, Supplier<InputStream> content) {}

    private TreeVersions() {}

    /** The contents can be read while the snapshot is open. */
    public static List<Listed> in(Snapshot snapshot) {
        List<Listed> found = new ArrayList<>();
        visit(snapshot.past().vault(), snapshot.top().entry(), "", true, found);
        return found;
    }

    private static void visit(Vault vault, Entry entry, String path, boolean isPresent, List<Listed> found) {
        if (entry.link() == null) {
            return;
        }
        Resource resource = entry.load(vault);
        if (resource.isFolder()) {
            resource.entries()
                    .all(vault)
                    .forEach(child ->
                            visit(vault, child, path + "/" + child.name(), isPresent && child.isPresent(), found));
        } else {
            resource.versions(vault)
                    .forEach(version -> found.add(new Listed(
                            path,
                            isPresent && version.time() == resource.current().time(),
                            version.metadata().modified(),
                            () -> new ContentStream(vault, version.content(), 0))));
        }
    }
}
