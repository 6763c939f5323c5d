package angel.graph.share;

import static java.util.Objects.requireNonNull;

import angel.base.Decoder;
import angel.base.Disk;
import angel.base.Encoder;
import angel.base.Failure;
import angel.base.Malformed;
import angel.keys.SlotFile;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * The editions that this node has of one share. They lie in a slot file, since each holds the way to the keys of all
 * that it names. Thread-safe.
 */
public final class Shelf {
    private static final int VERSION = 1;
    private static final int SLOT_BYTES = 4000;

    /**
     * What is on the shelf.
     *
     * @param shown the edition in use; all its pages have been here
     * @param isInspected whether those have been opened and found sound, which a host that only passes them on cannot do
     * @param coming later ones, oldest first
     */
    public record State(@Nullable Edition shown, boolean isInspected, List<Edition> coming) {
        public static final State EMPTY = new State(null, false, List.of());

        /** Oldest first. */
        public List<Edition> all() {
            return Stream.concat(Stream.ofNullable(shown), coming.stream()).toList();
        }

        public Optional<Edition> newest() {
            return all().stream().reduce((older, newer) -> newer);
        }
    }

    private final ShareId id;
    private final SlotFile file;
    private final Runnable beforeWriting;
    private final Consumer<Edition> onReplaced;
    private final Runnable onAbandoned;
    private volatile State state;

    /** The one is told of each edition that was shown and is no more, and the other when one goes that never was. */
    Shelf(ShareId id, Disk disk, Path path, Consumer<Edition> onReplaced, Runnable onAbandoned) {
        this.id = id;
        this.file = new SlotFile(disk, path, SLOT_BYTES);
        this.beforeWriting = () -> disk.createFolders(requireNonNull(path.getParent()));
        this.onReplaced = onReplaced;
        this.onAbandoned = onAbandoned;
        this.state = load(file);
    }

    private static State load(SlotFile file) {
        try {
            return file.read().map(Shelf::decode).orElse(State.EMPTY);
        } catch (Failure e) {
            // Other holders have it too, and the owner's backups must not stop over it.
            LoggerFactory.getLogger(Shelf.class)
                    .warn("The record of a shared folder is fetched again: {}", e.getMessage());
            return State.EMPTY;
        }
    }

    public ShareId id() {
        return id;
    }

    public State state() {
        return state;
    }

    /** Takes an edition if it is of use. */
    public synchronized void offer(Edition edition) {
        if (!edition.share().equals(id)) {
            throw new Malformed("An edition is of another share.");
        }
        Optional<Edition> newest = state.newest();
        boolean isNewest = newest.map(edition::isAfter).orElse(true);
        if (isNewest && edition.isWithdrawn()) {
            show(edition, true);
        } else if (isNewest) {
            // With nothing to show yet, an older one stays too: the newest may never have been whole anywhere.
            Stream<Edition> fallback =
                    state.coming.stream().limit(state.shown == null ? 1 : 0).filter(older -> !edition.voids(older));
            save(new State(
                    state.shown,
                    state.isInspected,
                    Stream.concat(fallback, Stream.of(edition)).toList()));
        } else if (state.shown == null
                && state.coming.size() == 1
                && newest.get().isAfter(edition)
                && !edition.isWithdrawn()
                && !newest.get().voids(edition)) {
            save(new State(null, false, List.of(edition, newest.get())));
        }
    }

    /** Puts an edition into use, unless a later one is. */
    public synchronized void show(Edition edition, boolean isInspected) {
        if (state.shown == null || !state.shown.isAfter(edition)) {
            save(new State(
                    edition,
                    isInspected,
                    state.coming.stream()
                            .filter(later -> later.isAfter(edition))
                            .toList()));
        }
    }

    /** For an edition that cannot be taken: what it voids goes all the same. */
    public synchronized void dropWhatIsVoidedBy(Edition edition) {
        if (state.shown != null && edition.voids(state.shown)) {
            save(new State(null, false, state.coming));
        }
    }

    private void save(State next) {
        if (next.equals(state)) {
            return;
        }
        Encoder out = new Encoder().u8(VERSION).bool(next.shown != null).bool(next.isInspected);
        out.varint(next.all().size());
        next.all().forEach(edition -> out.bytes(edition.toBytes()));
        beforeWriting.run();
        file.replace(out.toBytes());
        change(next);
    }

    private void change(State next) {
        State before = state;
        state = next;
        Optional.ofNullable(before.shown).filter(old -> !old.equals(next.shown)).ifPresent(onReplaced);
        if (!next.all().containsAll(before.coming)) {
            onAbandoned.run();
        }
    }

    private static State decode(byte[] value) {
        Decoder in = new Decoder(value);
        in.version(VERSION, "The record of a shared folder");
        boolean hasShown = in.bool();
        boolean isInspected = in.bool();
        List<Edition> all = in.list(3, () -> Edition.parse(in.bytes()));
        return new State(hasShown ? all.get(0) : null, isInspected, all.subList(hasShown ? 1 : 0, all.size()));
    }

    synchronized void destroy() {
        file.destroy();
        change(State.EMPTY);
    }
}
