package angel.graph.backup;

import angel.base.Failure;
import angel.graph.tree.Item;
import angel.graph.tree.Snapshot;
import angel.graph.tree.TreePath;
import java.util.Collections;
import java.util.Iterator;
import org.jspecify.annotations.Nullable;

/** A position among a stored folder's children, which outlasts the snapshot that it began in. */
final class StoredChildren {
    /** The stored folder is damaged, and no friend has the missing part. */
    static final class Unlistable extends Failure {
        Unlistable(Failure cause) {
            super(String.valueOf(cause.getMessage()), cause);
        }
    }

    private final Ledger ledger;
    private final TreePath folder;
    private @Nullable Snapshot listed;
    private Iterator<Item> rest = Collections.emptyIterator();
    private @Nullable Item next;
    private String passed = "";
    private boolean ended;

    StoredChildren(Ledger ledger, TreePath folder, boolean exists) {
        this.ledger = ledger;
        this.folder = folder;
        ended = !exists;
    }

    /** The first child that has not been passed. */
    @Nullable
    Item peek() {
        try {
            Snapshot current = ledger.snapshot();
            if (!ended && !current.equals(listed)) {
                listed = current;
                next = null;
                rest = current.find(folder)
                        .filter(Item::isFolder)
                        .map(item -> current.list(item).iterator())
                        .orElse(Collections.emptyIterator());
            }
            while (!ended && (next == null || LocalNames.compare(LocalNames.normalized(next.name()), passed) <= 0)) {
                ended = !rest.hasNext();
                next = ended ? null : rest.next();
            }
            return next;
        } catch (Failure e) {
            throw new Unlistable(e);
        }
    }

    /** Moves beyond a normalized name, whether it is stored or not. */
    void pass(String key) {
        passed = key;
    }
}
