package angel.shares;

import angel.admin.Route;
import java.util.List;

/**
 * All shared folders that this node has to do with.
 *
 * @param stored the bytes that they take here, beyond the clones
 * @param reclaimed the bytes of the mirrored files that others keep in this node's stead
 * @param promisedFiles how many files are kept a while longer for the mirrors of other folders
 */
public record Overview(
        List<ShareRoutes.Share> shares,
        List<MountRoutes.Folder> mounts,
        List<MountRoutes.Folder> mirrors,
        long stored,
        long reclaimed,
        long promisedFiles) {
    public static final Route<Route.Nothing, Overview> ROUTE = Route.get("shares", Overview.class);
}
