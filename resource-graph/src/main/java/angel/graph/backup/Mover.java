package angel.graph.backup;

import angel.graph.tree.TreePath;
import java.util.List;

/** Carries out renames that may stand in each other's way, as when logs are rotated or two names are swapped. */
record Mover(Spot root, Ledger ledger, Job job) {
    record Move(Spot what, TreePath to) {}

    /** A folder's move must come before the moves into it. */
    void apply(List<Move> moves) {
        for (Move move : moves) {
            job.checkNotStopped();
            Spot folder = makeFolders(move.to.parent());
            Spot occupant = folder.child(move.to.name());
            if (!move.what.equals(occupant)) {
                if (occupant != null) {
                    setAside(folder, occupant);
                }
                ledger.batch().move(move.what.path(), move.to);
                folder.put(move.to.name(), move.what);
                job.moved.incrementAndGet();
                ledger.commitIfDue();
            }
            move.what.isWanted = false;
        }
    }

    private Spot makeFolders(TreePath path) {
        Spot folder = root;
        for (String name : path.names()) {
            Spot next = folder.child(name);
            if (next != null && (next.isWanted || !next.isFolder())) {
                setAside(folder, next);
                next = null;
            }
            if (next == null) {
                next = folder.put(name, new Spot(true));
                // Refused if the folder exists outside the sketch, which is as good.
                ledger.batch().createFolder(next.path(), Marks.BARE_FOLDER);
            }
            folder = next;
        }
        return folder;
    }

    private void setAside(Spot folder, Spot occupant) {
        TreePath from = occupant.path();
        // A file that nothing wants goes into history under its own name.
        if (!occupant.isWanted && !occupant.isFolder()) {
            ledger.batch().delete(from);
            job.removed.incrementAndGet();
            return;
        }
        folder.put(ledger.moveAside(from).name(), occupant);
    }
}
