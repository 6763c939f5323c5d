package angel.graph.tree;

import static java.util.Objects.requireNonNull;

import angel.base.Texts;
import angel.graph.clone.Pin;
import java.io.InputStream;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BiPredicate;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.jspecify.annotations.Nullable;

/** The tree at one moment. Later changes do not show in it, and what it refers to is kept until it is closed. */
public final class Snapshot implements AutoCloseable {
    private final Vault vault;
    private final Root root;
    private final Past past;
    private final long time;
    private final @Nullable Mounts mounts;
    private final AtomicReference<@Nullable Pin> pin;

    /** The pin is null where the caller holds one. */
    Snapshot(Vault vault, Root root, @Nullable Pin pin) {
        this(vault, root, pin, Past.NOW, null);
    }

    private Snapshot(Vault vault, Root root, @Nullable Pin pin, long time, @Nullable Mounts mounts) {
        this.mounts = mounts;
        this.vault = vault;
        this.root = root;
        this.past = new Past(vault, root);
        this.time = time;
        this.pin = new AtomicReference<>(pin);
    }

    /**
     * The tree as it stood at a time, valid while this snapshot is open. Where retention has thinned history out, that
     * is the last point before it that is kept.
     */
    public Snapshot at(Instant instant) {
        return new Snapshot(vault, root, null, exact(past.timeline().tick(instant)), null);
    }

    /** Takes this one's place, and its pin. */
    Snapshot showing(Mounts shown) {
        return new Snapshot(vault, root, pin.getAndSet(null), time, shown);
    }

    /** Mounted folders have no history here, so in the past their mount points are empty. */
    private Item shown(Item item) {
        return mounts == null || item.time() != Past.NOW ? item : mounts.resolve(item);
    }

    private long exact(long asked) {
        return asked >= root.filesChanged() ? asked : root.moments().exact(vault, asked);
    }

    /** The times worth looking at, in whole seconds, oldest first. Any other works too. */
    public List<Instant> pointsInTime() {
        return Stream.concat(
                        StreamSupport.stream(root.moments().points().all(vault).spliterator(), false),
                        Stream.of(root.filesChanged()))
                .map(point -> Instant.ofEpochSecond(
                        Ticks.toInstant(past.timeline().date(point) - 1).getEpochSecond() + 1))
                .sorted()
                .distinct()
                .toList();
    }

    public Item top() {
        return past.top(time);
    }

    public Optional<Item> find(TreePath path) {
        Optional<Item> own = past.find(path, time).map(this::shown);
        if (own.isPresent() || mounts == null || path.isRoot()) {
            return own;
        }
        Optional<Item> at = Optional.of(top());
        for (String name : path.names()) {
            at = at.filter(Item::isFolder)
                    .map(folder -> list(folder, name).iterator())
                    .filter(Iterator::hasNext)
                    .map(Iterator::next)
                    .filter(first -> Arrays.equals(Entry.key(first.name()), Entry.key(name)));
        }
        return at;
    }

    /**
     * A file or folder as it stood at a time, even if it had another name then. Without a time, as it is now or, if it
     * is deleted, as it last stood. The time must be {@linkplain #requireCertain certain}.
     */
    public Optional<Item> recall(TreePath path, @Nullable Instant instant) {
        if (instant == null) {
            return find(path).or(() -> past.lastSeen(path));
        }
        requireCertain(path, instant);
        long asked = past.timeline().tick(instant);
        Optional<Item> then = past.trace(path, asked);
        // A file's kept version is right at any time. A folder is right only at a point that is kept.
        return then.filter(item -> !item.isFolder())
                .or(() -> past.trace(path, exact(asked)))
                .or(() -> then);
    }

    /**
     * Refuses a time at which the clock may have been wrong, if the path changed while it was. The times that
     * {@link #history} and {@link #pointsInTime} list are always taken, since they name a state and not a moment.
     */
    public void requireCertain(TreePath path, Instant instant) {
        Timeline timeline = past.timeline();
        long asked = timeline.tick(instant);
        List<Timeline.Doubt> doubts =
                timeline.doubts().stream().filter(doubt -> doubt.covers(asked)).toList();
        if (doubts.isEmpty()) {
            return;
        }
        List<Long> changes = history(path).stream()
                .flatMap(revision -> Stream.concat(Stream.of(revision.time()), Stream.ofNullable(revision.deleted())))
                .map(timeline::tick)
                .toList();
        // What is deleted is asked for at the tick before its deletion.
        boolean isListed = changes.contains(asked)
                || changes.contains(asked + 1)
                || pointsInTime().contains(instant);
        if (!isListed && changes.stream().anyMatch(tick -> doubts.stream().anyMatch(doubt -> doubt.covers(tick)))) {
            throw new TreeException(
                    TreeException.Reason.UNCERTAIN_TIME,
                    "This machine's clock was wrong around %s, so Angel cannot tell which version of %s was current then: give one of the exact times that 'angel history' lists for it."
                            .formatted(instant.truncatedTo(ChronoUnit.SECONDS), Texts.printable(path.toString(), 500)));
        }
    }

    /** What has been at a path, newest first. {@link #recall} gives each back by its time. */
    public List<Revision> history(TreePath path) {
        return new PathHistory(past, path).list();
    }

    /** Whether anything that is or was at a path, or below it, may have been in another folder too. */
    public boolean mayHaveMoved(TreePath path) {
        return past.mayHaveMoved(path);
    }

    /** A folder's children, ordered by the UTF-8 bytes of their NFC names, and loaded as they are iterated. */
    public Iterable<Item> list(Item folder) {
        return list(folder, "");
    }

    /** A folder's children from a name on. */
    public Iterable<Item> list(Item folder, String first) {
        return () -> folder.guest()
                .map(guest -> mapped(guest.list(first), folder::child))
                .orElseGet(() -> mapped(past.list(folder, first), this::shown));
    }

    private static <T> Iterator<Item> mapped(Iterator<T> source, Function<T, Item> mapping) {
        return new Iterator<>() {
            @Override
            public boolean hasNext() {
                return source.hasNext();
            }

            @Override
            public Item next() {
                return mapping.apply(source.next());
            }
        };
    }

    /** What was deleted from a folder, and not moved or replaced, from a name on. */
    public Stream<Item> listDeleted(Item folder, String first) {
        return folder.isMounted() ? Stream.empty() : past.deleted(folder, first);
    }

    /** The date at which the first burst of changes ended, if there was one. */
    public Optional<Instant> firstChange() {
        return firstChangeAfter(Ticks.toInstant(root.top().summary().created()));
    }

    /** The same for the changes after a revision's tick. */
    public Optional<Instant> firstChangeAfter(Instant tick) {
        long after = Ticks.of(tick) + 1;
        return Stream.concat(
                        StreamSupport.stream(
                                        root.moments()
                                                .points()
                                                .from(vault, Ticks.key(after))
                                                .spliterator(),
                                        false)
                                .limit(1),
                        Stream.of(root.filesChanged()))
                .filter(point -> point >= after)
                .findFirst()
                .map(past.timeline()::instant);
    }

    /** Visits the present files whose content is newer than the tick {@code since}, for as long as the visitor returns true. */
    public void forEachWrittenAfter(Instant since, BiPredicate<TreePath, Item> visitor) {
        visitWrittenAfter(Ticks.of(since), TreePath.ROOT, top(), visitor);
    }

    private boolean visitWrittenAfter(long since, TreePath path, Item item, BiPredicate<TreePath, Item> visitor) {
        if (item.written() <= since) {
            return true;
        }
        if (!item.isFolder()) {
            return visitor.test(path, item);
        }
        for (Item child : list(item)) {
            if (!visitWrittenAfter(since, path.child(child.name()), child, visitor)) {
                return false;
            }
        }
        return true;
    }

    /** Properties have no history: in the past too, they are the latest. */
    public Map<String, String> properties(Item item) {
        return item.properties(vault);
    }

    /** A file's bytes from {@code offset} on. Reading throws a {@link Failure} where a block cannot be had. */
    public InputStream open(Item file, long offset) {
        return file.guest()
                .map(guest -> guest.open(offset))
                .orElseGet(() -> new ContentStream(vault, content(file), offset));
    }

    /** An own file's blocks, in order. */
    public void forEachBlock(Item file, Consumer<Block> visitor) {
        PieceCursor cursor = new PieceCursor(vault, content(file));
        for (KeyedPiece next = cursor.next(0); next != null; next = cursor.next(0)) {
            if (!next.piece().isPage()) {
                visitor.accept(next.block());
            }
        }
    }

    private Content content(Item file) {
        return requireNonNull(file.version(vault).content());
    }

    Past past() {
        return past;
    }

    /** What {@link Tree#note} stored. */
    public Optional<String> note(String key) {
        return Optional.ofNullable(root.notes().get(key));
    }

    @Override
    public void close() {
        Pin held = pin.getAndSet(null);
        if (held != null) {
            held.close();
        }
    }
}
