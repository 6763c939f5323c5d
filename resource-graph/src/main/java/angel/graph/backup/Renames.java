package angel.graph.backup;

import angel.base.Failure;
import angel.graph.tree.Item;
import angel.graph.tree.Snapshot;
import angel.graph.tree.TreePath;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/**
 * Pairs what has left a path with what has come to another, by inode. It only saves space and keeps history together:
 * the {@link Mirror} that follows checks every file, so a pair that is missed or mistaken loses nothing.
 */
final class Renames implements Comparison.Visitor {
    /** Bounds the memory. What lies in a renamed folder goes with it, however much it is. */
    private static final int MAX_CANDIDATES = 100_000;

    private record Arrival(LocalFile local, TreePath path) {}

    private record Departure(Spot spot, @Nullable Departure sameInode) {}

    /** Hard links and separate disks share inode numbers; this many of one number are tried. */
    private static final int MAX_TRIES = 8;

    private final Comparison comparison;
    private final Snapshot tree;
    private final Spot root = new Spot(true);
    private final Map<String, Departure> departures = new HashMap<>();
    private final Queue<Spot> unopened = new ArrayDeque<>();
    private final List<Arrival> arrivals = new ArrayList<>();
    private final List<Mover.Move> moves = new ArrayList<>();
    private int departed;

    /** Where the local folder that is being gone through came from. */
    private @Nullable Spot enclosing;

    Renames(Comparison comparison) {
        this.comparison = comparison;
        tree = comparison.ledger().snapshot();
    }

    void arrived(LocalFile local, TreePath path) {
        if (arrivals.size() < MAX_CANDIDATES) {
            arrivals.add(new Arrival(local, path));
        }
    }

    void departed(TreePath path, Item stored) {
        if (departed < MAX_CANDIDATES) {
            add(root.folder(path.parent()), stored);
        }
    }

    private void add(Spot folder, Item stored) {
        departed++;
        Spot spot = folder.put(stored.name(), new Spot(stored.isFolder()));
        departures.compute(Marks.identity(stored), (inode, others) -> new Departure(spot, others));
        if (stored.isFolder()) {
            unopened.add(spot);
        }
    }

    /** Finds the pairs, and moves each copy to where its file is now. */
    void apply() {
        if (departures.isEmpty() || arrivals.isEmpty()) {
            return;
        }
        while (!unopened.isEmpty() && departed < MAX_CANDIDATES) {
            comparison.job().checkNotStopped();
            open(unopened.remove());
        }
        arrivals.forEach(arrival -> present(arrival.local, arrival.path, null));
        new Mover(root, comparison.ledger(), comparison.job()).apply(moves);
    }

    /** Files may have been moved out of a folder before it was deleted. */
    private void open(Spot folder) {
        try {
            for (Item child : tree.list(tree.find(folder.path()).orElseThrow())) {
                if (departed == MAX_CANDIDATES) {
                    return;
                }
                add(folder, child);
            }
        } catch (Failure e) {
            // What cannot be listed is stored anew.
        }
    }

    @Override
    public void present(LocalFile local, TreePath path, @Nullable Item stored) {
        comparison.job().checkNotStopped();
        Spot found = Optional.ofNullable(formerSpot(local, path.name()))
                .filter(spot -> comparison.ledger().mayMove(spot.path(), path))
                .orElse(null);
        if (found != null) {
            found.isWanted = true;
            moves.add(new Mover.Move(found, path));
        }
        if (local.isFolder()) {
            Spot outer = enclosing;
            enclosing = found;
            comparison.children(local, path, false, this);
            enclosing = outer;
        }
    }

    private @Nullable Spot formerSpot(LocalFile local, String name) {
        // What has kept its name and inode in a renamed folder needs no further proof.
        Spot cameAlong = enclosing == null ? null : enclosing.child(name);
        Departure candidate = departures.get(Marks.identity(local.stat()));
        for (int tries = 0; candidate != null && tries < MAX_TRIES; tries++, candidate = candidate.sameInode) {
            Spot spot = candidate.spot;
            if (!spot.isWanted
                    && spot.isFolder() == local.isFolder()
                    && (spot.equals(cameAlong) || new Likeness(tree).isRenamed(spot.path(), local))) {
                return spot;
            }
        }
        return null;
    }

    @Override
    public void absent(TreePath path, Item stored) {
        throw new IllegalStateException("New folders are compared with nothing.");
    }
}
