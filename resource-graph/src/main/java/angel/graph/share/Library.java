package angel.graph.share;

import static java.util.Objects.requireNonNull;

import angel.base.Disk;
import angel.graph.clone.Clone;
import angel.graph.clone.GraphObject;
import angel.graph.clone.ObjectKind;
import angel.graph.clone.Pool;
import angel.graph.clone.Ref;
import angel.keys.OwnerId;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import java.util.function.Function;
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

    private static final int MAX_DISCARDED = 256;

    private final Disk disk;
    private final Path folder;
    private final Pool pool;
    private final Function<OwnerId, Optional<Clone>> clones;
    private final Map<ShareId, Shelf> shelves = new ConcurrentHashMap<>();
    private final AtomicReference<Litter> litter;

    /** Editions that were shown, and whose objects have not been swept since. */
    private final Queue<Edition> discarded = new ConcurrentLinkedQueue<>();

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
                id, key -> new Shelf(id, disk, folder.resolve(id.hex()), this::discard, () -> note(Litter.SOME)));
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
    boolean isInClone(Edition edition, Ref ref) {
        return leansOnClone(edition)
                && cloneWith(edition, ref)
                        .filter(clone -> clone.contains(ref.id()))
                        .isPresent();
    }

    /** Not under a policy, by which blocks can leave the clone. */
    public boolean leansOnClone(Edition edition) {
        return !edition.isPublic()
                && clones.apply(edition.share().owner())
                        .filter(clone -> clone.placement().isEverywhere())
                        .isPresent();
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

    /** With {@code isPatient} it waits for work that is under way, rather than leave the sweep for later. */
    public void sweep(boolean isPatient, Sweep.Wishes wishes) {
        if (isPatient) {
            sweeping.writeLock().lock();
        } else if (!sweeping.writeLock().tryLock()) {
            return;
        }
        Litter left = requireNonNull(litter.getAndSet(Litter.NONE));
        try {
            List<Edition> earlier = List.copyOf(discarded);
            List<Edition> voided = earlier.stream().filter(this::isVoided).toList();
            boolean isDone =
                    !pool.exists() || pool.sweep(verdicts -> new Sweep(this, wishes, voided, verdicts).judge());
            discarded.removeAll(isDone ? earlier : voided);
            left = isDone ? Litter.NONE : Litter.SOME;
        } finally {
            note(left);
            sweeping.writeLock().unlock();
        }
    }

    /** Whether an edition may name something that has been erased since, or its folder is wanted no more. */
    public boolean isVoided(Edition edition) {
        return find(edition.share())
                .flatMap(shelf -> shelf.state().newest())
                .map(newest -> newest.voids(edition))
                .orElse(true);
    }

    private void discard(Edition edition) {
        discarded.add(edition);
        if (discarded.size() > MAX_DISCARDED) {
            discarded.poll();
        }
        note(isVoided(edition) ? Litter.URGENT : Litter.SOME);
    }

    @Override
    public void close() {
        pool.close();
    }
}
