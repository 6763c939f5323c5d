package angel.node.faults;

import static org.assertj.core.api.Assertions.assertThat;

import angel.graph.tree.Snapshot;
import angel.graph.tree.TestTree;
import angel.graph.tree.Tree;
import angel.graph.tree.TreePath;
import angel.node.erasure.Ciphertext;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;

/** What must be on the owner's drive, and what must not. A version is named by its size, which decides its content. */
final class Promises {
    private record Facts(Map<String, Set<Integer>> versions, Set<String> erased) {
        Facts copy() {
            Map<String, Set<Integer>> copied = new TreeMap<>();
            versions.forEach((path, sizes) -> copied.put(path, new TreeSet<>(sizes)));
            return new Facts(copied, new TreeSet<>(erased));
        }
    }

    private Facts acknowledged = new Facts(new TreeMap<>(), new TreeSet<>());
    private Facts atTheHost = acknowledged.copy();
    private Facts attempted = acknowledged.copy();
    private boolean areErasuresFinal;

    Promises copy() {
        Promises copy = new Promises();
        copy.acknowledged = acknowledged.copy();
        copy.atTheHost = atTheHost.copy();
        copy.attempted = attempted.copy();
        copy.areErasuresFinal = areErasuresFinal;
        return copy;
    }

    void attempt(String path, int size) {
        attempted.versions.computeIfAbsent(path, key -> new TreeSet<>()).add(size);
    }

    void acknowledge(String path, int size) {
        acknowledged.versions.computeIfAbsent(path, key -> new TreeSet<>()).add(size);
    }

    void attemptErasure(String path) {
        attempted.erased.add(path);
        areErasuresFinal = false;
    }

    void acknowledgeErasure(String path) {
        acknowledged.erased.add(path);
    }

    void confirm(boolean withReceipts) {
        atTheHost = acknowledged.copy();
        areErasuresFinal = withReceipts;
    }

    void fallBackToTheHost() {
        acknowledged = atTheHost.copy();
    }

    boolean isErased(Pair.Role where) {
        return where == Pair.Role.OWNER
                ? !acknowledged.erased.isEmpty()
                : areErasuresFinal && !atTheHost.erased.isEmpty();
    }

    /** Every version that was acknowledged is there, whole, and any other was at least tried. An erasure is all or nothing. */
    void assertKeptBy(Tree tree) {
        attempted.versions.forEach((path, tried) -> {
            List<Integer> found = versions(tree, TreePath.parse(path));
            if (acknowledged.erased.contains(path)) {
                assertThat(found).as("versions of the erased %s", path).isEmpty();
            } else if (!(found.isEmpty() && attempted.erased.contains(path))) {
                assertThat(new TreeSet<>(found))
                        .as("versions of %s", path)
                        .isSubsetOf(tried)
                        .matches(
                                sizes -> sizes.containsAll(acknowledged.versions.getOrDefault(path, Set.of())),
                                "has all that were acknowledged");
            }
        });
    }

    private static List<Integer> versions(Tree tree, TreePath path) {
        try (Snapshot now = tree.snapshot()) {
            return now.history(path).stream()
                    .map(revision ->
                            TestTree.read(now, now.recall(path, revision.time()).orElseThrow()))
                    .map(content -> Arrays.equals(content, Ciphertext.noise(content.length)) ? content.length : -1)
                    .toList();
        }
    }
}
