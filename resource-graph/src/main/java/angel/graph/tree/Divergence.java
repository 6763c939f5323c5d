package angel.graph.tree;

import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Another branch's last state, and what this tree has in common with it.
 *
 * @param vault reads that state from this machine
 * @param parted their changes are those after this tick
 * @param mineSince this side's changes are those after this tick
 * @param remnant what this side has, if it may lack something from before {@code parted}
 */
record Divergence(
        Vault vault,
        Root theirs,
        long parted,
        long mineSince,
        @Nullable Remnant remnant,
        Erased erased) {

    /** Whether they have merged changes of this side. They then still have what those changes deleted. */
    boolean hasMergedThisSide() {
        return parted < mineSince;
    }

    boolean hasNews(Entry entry) {
        return entry.summary().changed() > parted || (remnant != null && remnant.lacksSomeOf(entry));
    }

    boolean isNews(Resource file, Version version) {
        return version.written() > parted || (remnant != null && remnant.lacks(file, version));
    }

    /** An erased folder comes back only for what they put into it and nobody erased. */
    boolean isErased(Entry entry) {
        return erased.has(entry)
                && (!entry.isFolder()
                        || entry.load(vault)
                                .entries()
                                .all(vault)
                                .noneMatch(child -> child.link() != null
                                        && !isErased(child)
                                        && (child.since() > parted || hasNews(child))));
    }

    /** The path itself if it suits, else the first conflict name that does. */
    TreePath firstName(TreePath wanted, Predicate<TreePath> suits) {
        return SpareNames.forConflictAt(Timeline.of(theirs).instant(theirs.filesChanged()))
                .first(wanted, suits);
    }
}
