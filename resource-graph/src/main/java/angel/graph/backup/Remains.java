package angel.graph.backup;

import angel.graph.tree.Item;
import angel.graph.tree.Snapshot;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.Optional;

/** How much of a stored folder a local one still has, going by names alone. */
record Remains(Snapshot tree, Job job, String by) {
    /**
     * Whether the disk that was mounted here at the last run is away. All disks of one kind have the same inode at their
     * top, so another disk in its place shows only in having none of the files. A folder that has kept its inode is there,
     * mounted or not: a service's sandbox binds folders onto themselves, and a command outside it sees no mount.
     */
    boolean isUnmounted(Item stored, LocalFile local) {
        boolean mayBeThere = local.isMountPoint() || Marks.isSameFile(stored, local.stat());
        return Marks.wasMountPoint(stored)
                && stored.files() > 0
                && (!mayBeThere || (!hasAny(stored, local.path()) && missing(stored, local.path()) > 0));
    }

    /** Files that are not this backup's, or that were merged in and never were in this source, are not missed. */
    long missing(Item folder, Path local) {
        long missing = 0;
        for (Item child : tree.list(folder)) {
            Optional<Path> path = counterpart(child, local);
            if (path.isEmpty()) {
                missing += Marks.isForeign(child, by) ? 0 : child.files() - MergedFiles.count(tree, child, by, job);
            } else if (child.isFolder()) {
                missing += missing(child, path.get());
            }
        }
        return missing;
    }

    private boolean hasAny(Item folder, Path local) {
        for (Item child : tree.list(folder)) {
            if (counterpart(child, local)
                    .filter(path -> !child.isFolder() || hasAny(child, path))
                    .isPresent()) {
                return true;
            }
        }
        return false;
    }

    private Optional<Path> counterpart(Item child, Path folder) {
        job.checkNotStopped();
        try {
            return Optional.of(LocalNames.child(folder, child.name()))
                    .filter(path -> Files.exists(path, LinkOption.NOFOLLOW_LINKS));
        } catch (InvalidPathException e) {
            return Optional.empty();
        }
    }
}
