package angel.graph.tree;

import static java.util.Objects.requireNonNull;

import angel.keys.ResourceId;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Counts the versions of files that an earlier tree has and a later one lacks. It reads only the parts that differ. */
final class DroppedVersions {
    private final Vault earlierVault;
    private final Vault laterVault;
    private final long sharedUntil;
    private final Erased erased;

    /** The ticks at which the versions were written. No two writes share one, and a move keeps it. */
    private final Set<Long> inEarlier = new HashSet<>();

    private final Set<Long> inLater = new HashSet<>();

    /** What was written after {@code sharedUntil} does not count, since a merge brings it in. Nor does what is erased. */
    DroppedVersions(Vault earlierVault, Vault laterVault, long sharedUntil, Erased erased) {
        this.earlierVault = earlierVault;
        this.laterVault = laterVault;
        this.sharedUntil = sharedUntil;
        this.erased = erased;
    }

    int count(Entry earlierTop, Entry laterTop) {
        compare(earlierTop, laterTop);
        inEarlier.removeAll(inLater);
        return inEarlier.size();
    }

    /** The entries of one resource in the same folder of each tree, or null where it is not in that folder. */
    private void compare(@Nullable Entry earlier, @Nullable Entry later) {
        if (earlier != null
                && later != null
                && requireNonNull(earlier.link())
                        .ref()
                        .equals(requireNonNull(later.link()).ref())) {
            return;
        }
        Map<ResourceId, Entry> earlierChildren = open(earlier, earlierVault, inEarlier);
        Map<ResourceId, Entry> laterChildren = open(later, laterVault, inLater);
        earlierChildren.forEach((id, child) -> compare(child, laterChildren.remove(id)));
        laterChildren.values().forEach(child -> compare(null, child));
    }

    /** Returns a folder's children, or adds a file's versions to {@code written}. */
    private Map<ResourceId, Entry> open(@Nullable Entry entry, Vault vault, Set<Long> written) {
        Map<ResourceId, Entry> children = new LinkedHashMap<>();
        try {
            if (entry != null && entry.isFolder()) {
                entry.load(vault)
                        .entries()
                        .all(vault)
                        .filter(child -> child.link() != null)
                        .forEach(child -> children.put(child.id(), child));
            } else if (entry != null && entry.summary().created() <= sharedUntil && !erased.has(entry)) {
                Stream<Version> versions = entry.load(vault).versions(vault);
                versions.filter(version -> version.written() <= sharedUntil && !erased.has(entry.id(), version))
                        .forEach(version -> written.add(version.written()));
            }
        } catch (Vault.Missing e) {
            // What cannot be read is in that tree no more.
        }
        return children;
    }
}
