package angel.graph.share;

import static java.util.Objects.requireNonNull;

import angel.base.Disk;
import angel.base.Malformed;
import angel.graph.clone.Clone;
import angel.graph.clone.GraphObject;
import angel.graph.clone.ObjectKind;
import angel.graph.clone.Pool;
import angel.graph.clone.Ref;
import angel.keys.ObjectId;
import angel.keys.OwnerId;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;

/** All shared folders that this node has anything of: its own, those it mounts or mirrors, and those it passes on. Thread-safe. */
public final class Library implements AutoCloseable {
    /** How soon what no edition names any more should be zeroed. */
    public enum Litter {
        NONE,
        SOME,
        /** It may have been erased or withdrawn. */
        URGENT
    }

    private final Disk disk;
    private final Path folder;
    private final Pool pool;
    private final Function<OwnerId, Optional<Clone>> clones;
    private final Map<ShareId, Shelf> shelves = new ConcurrentHashMap<>();
    private final AtomicReference<Litter> litter;
    private final ReentrantReadWriteLock sweeping = new ReentrantReadWriteLock();

    /** {@code clones} gives this node's clone of an owner's, if it keeps one. */
    public Library(Disk disk, Path home, Function<OwnerId, Optional<Clone>> clones) {
        this.disk = disk;
        this.folder = home.resolve("keys/editions");
        this.pool = new Pool(disk, home);
        this.clones = clones;
        // A crash may have come before the last sweep.
        this.litter = new AtomicReference<>(pool.exists() ? Litter.URGENT : Litter.NONE);
        disk.list(folder).stream()
                .map(file -> file.getFileName().toString())
                .filter(name -> name.matches(ShareId.PATTERN))
                .forEach(name -> shelf(ShareId.parse(name)));
    }

    public Pool pool() {
        return pool;
    }

    /** Empty at first. */
    public Shelf shelf(ShareId id) {
        return shelves.computeIfAbsent(
                id,
                key -> new Shelf(
                        id, disk, folder.resolve(id.hex()), isUrgent -> note(isUrgent ? Litter.URGENT : Litter.SOME)));
    }

    public Optional<Shelf> find(ShareId id) {
        return Optional.ofNullable(shelves.get(id));
    }

    /** In the order of their ids. */
    public List<Shelf> shelves() {
        return shelves.values().stream()
                .sorted(Comparator.comparing(shelf -> shelf.id().hex()))
                .toList();
    }

    public void remove(ShareId id) {
        find(id).ifPresent(Shelf::destroy);
        shelves.remove(id);
    }

    /** A reader that is also the owner's host has the blocks already, and keeps no second copy. */
    public boolean isInClone(Edition edition, Ref ref) {
        return cloneWith(edition, ref).filter(clone -> clone.contains(ref.id())).isPresent();
    }

    public boolean has(Edition edition, Ref ref) {
        return pool.contains(ref.id()) || isInClone(edition, ref);
    }

    public Optional<GraphObject> read(Edition edition, Ref ref) {
        return pool.read(ref.id())
                .or(() -> cloneWith(edition, ref)
                        .flatMap(clone -> clone.read(ref.id()))
                        .filter(object -> object.kind() == ObjectKind.DATA));
    }

    private Optional<Clone> cloneWith(Edition edition, Ref ref) {
        return edition.isPublic() || ref.kind() != ObjectKind.DATA
                ? Optional.empty()
                : clones.apply(edition.share().owner());
    }

    public Litter litter() {
        return requireNonNull(litter.get());
    }

    public void note(Litter found) {
        litter.accumulateAndGet(found, (one, other) -> one.compareTo(other) > 0 ? one : other);
    }

    /** For work that counts on objects which no edition on a shelf names yet, or did when a sweep began. */
    public <T> T betweenSweeps(Supplier<T> work) {
        sweeping.readLock().lock();
        try {
            return work.get();
        } finally {
            sweeping.readLock().unlock();
        }
    }

    /**
     * Zeroes all but the pages of the editions on the shelves, those of their blocks that {@code keeps} wants, and {@code files}.
     *
     * @param isPatient whether to wait for work that is under way, rather than leave the sweep for later
     * @param files the topmost objects of further public files
     */
    public void sweep(boolean isPatient, Function<Edition, Predicate<Descent.Step>> keeps, Supplier<List<Ref>> files) {
        if (isPatient) {
            sweeping.writeLock().lock();
        } else if (!sweeping.writeLock().tryLock()) {
            return;
        }
        Litter due = requireNonNull(litter.getAndSet(Litter.NONE));
        boolean isDone = false;
        try {
            // What lies below a damaged page only looks dead, but an erasure cannot wait for its repair.
            isDone = !pool.exists() || pool.sweep(keep -> mark(keeps, files.get(), keep) || due == Litter.URGENT);
        } finally {
            note(isDone ? Litter.NONE : due);
            sweeping.writeLock().unlock();
        }
    }

    private boolean mark(Function<Edition, Predicate<Descent.Step>> keeps, List<Ref> files, Consumer<ObjectId> keep) {
        boolean isComplete = true;
        for (Shelf shelf : shelves()) {
            Shelf.State state = shelf.state();
            for (Edition edition : state.all()) {
                Predicate<Descent.Step> isKept = keeps.apply(edition);
                boolean isOutlined = edition.contents().isEmpty()
                        || mark(new Descent(edition.contents().get()), step -> {
                            if (step.isPage() || (isKept.test(step) && !isInClone(edition, step.ref()))) {
                                keep.accept(step.ref().id());
                            }
                        });
                isComplete &= isOutlined || !edition.equals(state.shown());
            }
        }
        files.forEach(file ->
                mark(Descent.ofFile(file), step -> keep.accept(step.ref().id())));
        return isComplete;
    }

    private boolean mark(Descent descent, Consumer<Descent.Step> visitor) {
        try {
            return descent.forEach(pool::read, visitor);
        } catch (Malformed e) {
            // Such an edition is never shown, so the rest of it may go.
            return true;
        }
    }

    @Override
    public void close() {
        pool.close();
    }
}
