package angel.admin;

import angel.base.Failure;
import angel.base.Texts;
import angel.graph.backup.Backups;
import angel.graph.tree.Revision;
import angel.graph.tree.Snapshot;
import angel.graph.tree.Tree;
import angel.graph.tree.TreePath;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** What has been at a path, and the correction of its dates. */
public record HistoryRoutes(Tree tree) {
    /** A POST, so that the path is in no address that might get logged. */
    public static final Route<Query, Line[]> HISTORY = Route.post("history", Query.class, Line[].class);

    public static final Route<Route.Nothing, Redated> REDATE = Route.post("redate", Route.Nothing.class, Redated.class);

    /** By how much the date of the last change went back; 0 if it was not ahead of the clock. */
    public record Redated(long seconds) {}

    /** A path on the drive. */
    public record Query(String path) {}

    /**
     * One version of a file, or one point in a folder's life.
     *
     * @param time exact, so that restoring at it gives this version
     * @param deletedAt when it was deleted or moved away, if nothing took its place
     * @param changedWhileRead whether a backup read it while it was being written, so that it may be inconsistent
     */
    public record Line(
            String time,
            long size,
            boolean folder,
            boolean deleted,
            @Nullable String deletedAt,
            boolean changedWhileRead) {}

    public void addTo(LocalApi api) {
        api.on(HISTORY, query -> history(TreePath.parse(query.path())));
        api.on(REDATE, nothing -> new Redated(tree.redate().toSeconds()));
    }

    private Line[] history(TreePath path) {
        tree.mounts().requireOutside(path);
        try (Snapshot now = tree.snapshot()) {
            List<Revision> revisions = now.history(path);
            if (revisions.isEmpty()) {
                throw new Failure(
                        "There is nothing at %s, now or in history: check the path, which starts at the top of the drive."
                                .formatted(Texts.printable(path.toString(), 500)));
            }
            return revisions.stream()
                    .map(revision -> new Line(
                            revision.time().toString(),
                            revision.size(),
                            revision.isFolder(),
                            revision.deleted() != null,
                            Objects.toString(revision.deleted(), null),
                            Backups.changedWhileRead(revision)))
                    .toArray(Line[]::new);
        }
    }
}
