package angel.graph.backup;

import java.nio.file.Path;

/**
 * A file, folder or link in a source.
 *
 * @param relative its path below the source as text, beginning with a slash; empty for the source itself
 */
record LocalFile(Path path, String relative, Stat stat, boolean isMountPoint) {
    boolean isFolder() {
        return stat.isFolder();
    }

    LocalFile withStat(Stat newer) {
        return new LocalFile(path, relative, newer, isMountPoint);
    }
}
