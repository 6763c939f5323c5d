package angel.drive;

import static org.eclipse.jetty.http.HttpStatus.CONFLICT_409;

import angel.base.Failure;
import angel.graph.tree.Amendment;
import angel.graph.tree.Item;
import angel.graph.tree.Metadata;
import angel.graph.tree.Precondition;
import angel.graph.tree.Snapshot;
import angel.graph.tree.Tree;
import angel.graph.tree.TreePath;
import angel.graph.tree.Written;
import io.milton.http.Request.Depth;
import java.io.IOException;
import java.io.InputStream;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;

/** Changes the tree for a request. Each change is one atomic step with the check of its conditions and of the locks. */
final class GuardedTree {
    private final Tree tree;
    private final LockTable locks;

    GuardedTree(Tree tree, LockTable locks) {
        this.tree = tree;
        this.locks = locks;
    }

    Written write(DriveRequest request, InputStream content, Metadata metadata) throws IOException {
        TreePath path = request.path();
        try (var guard = new Guard(request, now -> now.find(path).isPresent() ? only(path) : withParent(path, false))) {
            return tree.write(path, content, metadata, guard);
        }
    }

    /** Creates the empty file that a new lock on an unused path stands for. */
    void createLockedFile(DriveRequest request, Lock lock) throws IOException {
        TreePath path = request.path();
        Function<Snapshot, List<Scope>> touched = now -> {
            if (now.find(path).isPresent()) {
                throw new Refusal(CONFLICT_409, "The file was created while it was being locked: try again.");
            }
            return withParent(path, false);
        };
        try (var guard = new Guard(request, touched)) {
            guard.tokens.add(lock.token());
            tree.write(path, InputStream.nullInputStream(), Metadata.NONE, guard);
        }
    }

    void createFolder(DriveRequest request) {
        TreePath path = request.path();
        // Clients repeat MKCOL for a folder that exists, and need the tree's refusal even if it is locked.
        try (var guard = new Guard(request, now -> now.find(path).isPresent() ? List.of() : withParent(path, false))) {
            tree.createFolder(path, guard);
        }
    }

    void delete(DriveRequest request) {
        TreePath path = request.path();
        Depth depth = request.depth();
        try (var guard = new Guard(request, now -> removal(now, path, depth))) {
            tree.delete(path, guard);
            locks.releaseWhereRoot(root -> root.startsWith(path));
        }
    }

    Written move(DriveRequest request, TreePath to, boolean overwrite) {
        TreePath from = request.path();
        Depth depth = request.depth();
        Function<Snapshot, List<Scope>> touched =
                now -> Stream.concat(removal(now, from, depth).stream(), arrival(now, to).stream())
                        .toList();
        try (var guard = new Guard(request, touched)) {
            Written moved = tree.move(from, to, overwrite, guard);
            locks.releaseWhereRoot(root -> root.startsWith(from) || isBelow(root, to));
            return moved;
        }
    }

    Written copy(DriveRequest request, TreePath to, boolean overwrite, boolean recursive) {
        try (var guard = new Guard(request, now -> arrival(now, to))) {
            Written copied = History.covers(request.path())
                    ? restore(request.path(), to, overwrite, recursive, guard)
                    : tree.copy(request.path(), to, overwrite, recursive, guard);
            locks.releaseWhereRoot(root -> isBelow(root, to));
            return copied;
        }
    }

    private Written restore(TreePath past, TreePath to, boolean overwrite, boolean recursive, Guard guard) {
        try (Snapshot now = tree.snapshot()) {
            return tree.copy(History.source(now, past), to, overwrite, recursive, guard);
        }
    }

    void amend(DriveRequest request, Amendment amendment, boolean heedLocks) {
        try (Guard guard = amending(request, heedLocks)) {
            tree.amend(request.path(), amendment, guard);
        }
    }

    /** Checks all that {@link #amend} would, changes nothing, and returns what would have been amended. */
    Item requireAmendable(DriveRequest request, boolean heedLocks) {
        try (Snapshot now = tree.snapshot();
                Guard guard = amending(request, heedLocks)) {
            Item item = now.find(request.path()).orElseThrow(Refusal::notFound);
            guard.check(now);
            return item;
        }
    }

    private Guard amending(DriveRequest request, boolean heedLocks) {
        return new Guard(request, now -> heedLocks ? only(request.path()) : List.of());
    }

    /**
     * Adds a fact about one version, if that still stands at the path and the disk has room, and returns whether it did.
     * The request has done its work by now, and must not be reported as failed.
     */
    boolean annotate(TreePath path, Item version, Amendment amendment) {
        try {
            tree.amend(path, amendment, now -> {
                if (now.find(path)
                        .filter(item -> item.etag().equals(version.etag()))
                        .isEmpty()) {
                    throw new Failure("Another version has taken the place of this one.");
                }
            });
            return true;
        } catch (Failure replacedOrNoRoom) {
            return false;
        }
    }

    /** A lock on the destination itself stays: an editor saves by moving a new file over the one that it has locked. */
    private static boolean isBelow(TreePath path, TreePath destination) {
        return path.startsWith(destination) && !path.equals(destination);
    }

    private static List<Scope> removal(Snapshot now, TreePath path, Depth depth) {
        boolean folder = now.find(path).orElseThrow(Refusal::notFound).isFolder();
        if (folder && depth != Depth.INFINITY) {
            throw Refusal.badRequest("A folder is deleted or moved with all that it holds, so Depth must be infinity.");
        }
        return withParent(path, folder);
    }

    private static List<Scope> arrival(Snapshot now, TreePath path) {
        return now.find(path)
                .map(replaced -> List.of(new Scope(path, replaced.isFolder())))
                .orElseGet(() -> withParent(path, false));
    }

    private static List<Scope> only(TreePath path) {
        return List.of(new Scope(path, false));
    }

    /** A lock on a folder protects its list of members, even if it is not deep. */
    private static List<Scope> withParent(TreePath path, boolean deep) {
        return List.of(new Scope(path, deep), new Scope(path.parent(), false));
    }

    private final class Guard implements Precondition, AutoCloseable {
        private final Conditions conditions;
        private final Set<String> tokens;
        private final Function<Snapshot, List<Scope>> touched;

        Guard(DriveRequest request, Function<Snapshot, List<Scope>> touched) {
            this.conditions = new Conditions(request);
            this.tokens = new HashSet<>(conditions.lockTokens());
            this.touched = touched;
        }

        @Override
        public void check(Snapshot now) {
            List<Scope> scopes = touched.apply(now);
            conditions.require(now, locks);
            locks.admit(this, scopes, tokens);
        }

        @Override
        public void close() {
            locks.finish(this);
        }
    }
}
