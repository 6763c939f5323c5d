package angel.drive;

import angel.graph.tree.Item;
import angel.graph.tree.Snapshot;
import angel.graph.tree.Tree;
import angel.graph.tree.TreePath;
import io.milton.http.Auth;
import io.milton.http.HttpManager;
import io.milton.http.Request;
import io.milton.resource.DeletableResource;
import java.util.Date;
import org.jspecify.annotations.Nullable;

/**
 * A file or folder as Milton's own handlers see it. A folder is not a {@code CollectionResource}, since Milton would
 * delete its members one by one.
 */
final class DriveResource implements DeletableResource {
    private final GuardedTree changes;
    private final Item item;

    private DriveResource(GuardedTree changes, Item item) {
        this.changes = changes;
        this.item = item;
    }

    static DriveResource find(Tree tree, GuardedTree changes, TreePath path) {
        try (Snapshot now = tree.view()) {
            return new DriveResource(changes, now.find(path).orElseThrow(Refusal::notFound));
        }
    }

    @Override
    public void delete() {
        changes.delete((DriveRequest) HttpManager.request());
    }

    @Override
    public String getName() {
        return item.name();
    }

    @Override
    public String getUniqueId() {
        return item.etag();
    }

    @Override
    public Date getModifiedDate() {
        return Date.from(Dates.asSent(item.modified()));
    }

    /** Whoever gets as far as Milton has signed in, and may do everything. */
    @Override
    public boolean authorise(Request request, Request.Method method, @Nullable Auth auth) {
        return true;
    }

    @Override
    public @Nullable Object authenticate(String user, String password) {
        return null;
    }

    @Override
    public @Nullable String getRealm() {
        return null;
    }

    /** A redirect breaks Finder's writes. */
    @Override
    public @Nullable String checkRedirect(Request request) {
        return null;
    }
}
