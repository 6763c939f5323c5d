package angel.drive;

import angel.graph.tree.Item;
import angel.graph.tree.Snapshot;
import angel.graph.tree.TreePath;
import java.io.InputStream;
import java.time.Instant;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;

/** A file or folder as the drive shows it. It is valid while the snapshot that it was found in is open. */
sealed interface Shown {
    static Optional<Shown> find(Snapshot now, TreePath path) {
        return History.covers(path)
                ? History.find(now, path)
                : now.find(path).map(item -> new Present(now, item, path));
    }

    Snapshot snapshot();

    Item item();

    Stream<Shown> members();

    default String name() {
        return item().name();
    }

    default Instant modified() {
        return item().modified();
    }

    /** Where it can be changed. Nothing in history can, nor what is another owner's. */
    default Optional<TreePath> livePath() {
        return Optional.empty();
    }

    default Map<String, String> deadProperties() {
        return snapshot().properties(item());
    }

    default InputStream open(long offset) {
        return snapshot().open(item(), offset);
    }

    /** The items in this folder, loaded as they are used. */
    default Stream<Item> children() {
        return StreamSupport.stream(snapshot().list(item()).spliterator(), /* parallel= */ false);
    }

    /** A file or folder of the tree as it is now. */
    record Present(Snapshot snapshot, Item item, TreePath path) implements Shown {
        @Override
        public Stream<Shown> members() {
            return children().map(child -> new Present(snapshot, child, path.child(child.name())));
        }

        @Override
        public Optional<TreePath> livePath() {
            return item.isMounted() ? Optional.empty() : Optional.of(path);
        }
    }

    /** A file or folder as it once stood. */
    record Past(Snapshot snapshot, Item item) implements Shown {
        @Override
        public Stream<Shown> members() {
            return children().map(child -> new Past(snapshot, child));
        }
    }

    /** The top folder as it stood at a time, named for that time. */
    record PointInTime(Snapshot snapshot, String name, Instant modified) implements Shown {
        @Override
        public Item item() {
            return snapshot.top();
        }

        @Override
        public Stream<Shown> members() {
            return children().map(child -> new Past(snapshot, child));
        }
    }

    /** The folder of all points in time. The tree has no item for it, so the top folder stands in. */
    record Timeline(Snapshot snapshot, String name) implements Shown {
        @Override
        public Item item() {
            return snapshot.top();
        }

        @Override
        public Stream<Shown> members() {
            return History.pointsInTime(snapshot);
        }

        @Override
        public Map<String, String> deadProperties() {
            return Map.of();
        }
    }
}
