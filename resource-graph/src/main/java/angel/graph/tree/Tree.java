package angel.graph.tree;

import angel.base.Disk;
import angel.base.Failure;
import angel.graph.clone.Clone;
import angel.graph.clone.GraphObject;
import angel.graph.clone.Lineage;
import angel.graph.clone.ObjectSource;
import angel.graph.clone.Pin;
import angel.keys.ResourceId;
import angel.keys.secret.EraKey;
import angel.keys.secret.NodeKeys;
import angel.keys.secret.SealingKey;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The owner's files. Thread-safe; every change is durable when it returns, and all but a move into a scratch folder are
 * atomic. What is overwritten, deleted or moved goes into history, unless it is {@link Clutter}, and only {@link #thin}, the
 * {@link #eraser} and an accepted loss take anything out of that. A change that is refused throws {@link TreeException}, or {@link DiskFull}.
 */
public final class Tree implements AutoCloseable {
    static final Duration DEFAULT_EPOCH = Duration.ofMinutes(1);

    private static final Logger LOG = LoggerFactory.getLogger(Tree.class);

    /**
     * What a tree stands on.
     *
     * @param own the owner's own clone
     * @param friends where to get an object that the clone lacks
     */
    public record Parts(
            Disk disk,
            Path home,
            NodeKeys keys,
            Clone own,
            ObjectSource friends,
            InstantSource clock,
            RandomGenerator random) {}

    private final Clone own;
    private final Vault vault;
    private final Holds holds;
    private final Epochs epochs;
    private final InstantSource clock;
    private final ClockWatcher clockWatcher;
    private final Writer writer;
    private final Saves saves;
    private final Tidier tidier;
    private final Eraser eraser;
    private final Policies policies;
    private final FolderFinder folders;
    private final Mounts mounts;
    private final ObjectSource friends;
    private volatile BiConsumer<String, String> beforeNoting = (key, text) -> {};
    private volatile Consumer<Boolean> beforeStoring = isPatient -> {};

    private Tree(Parts parts) {
        Ticks ticks = new Ticks(parts.clock());
        this.own = parts.own();
        this.vault = new Vault(own, parts.friends());
        this.holds = new Holds(own);
        this.epochs = new Epochs(parts, vault, ticks, holds);
        this.clock = parts.clock();
        this.clockWatcher = new ClockWatcher(vault, holds, epochs, ticks, clock);
        this.writer = new Writer(vault, holds, epochs, ticks, clockWatcher, parts.random());
        this.saves = new Saves(vault);
        this.tidier = new Tidier(writer, saves);
        this.eraser = new Eraser(this, parts, writer, tidier);
        this.policies = new Policies(this, writer);
        this.folders = new FolderFinder(this, writer);
        this.mounts = new Mounts(this);
        this.friends = parts.friends();
    }

    /** Opens a home's tree with every change that was ever acknowledged. */
    public static Tree open(Parts parts) {
        Tree tree = new Tree(parts);
        tree.epochs.resume();
        tree.clockWatcher.check();
        return tree;
    }

    /** Whether {@link #open} has failed for want of the last revision. */
    public static boolean isRootMissing(RuntimeException e) {
        return e.getCause() instanceof Vault.Missing;
    }

    /** Begins an empty tree. */
    public static Tree create(Parts parts) {
        RandomGenerator random = parts.random();
        Sealer sealer = new Sealer(parts, new Vault(parts.own(), parts.friends()), ResourceId.random(random), 1);
        Root empty = Root.empty(ResourceId.random(random), new Ticks(parts.clock()).next());
        SealingKey key = SealingKey.random(random);
        return adopt(
                parts,
                sealer.root(
                        empty,
                        Lineage.NONE.extend(new Lineage.Tip(Lineage.newBranch(random), 1, 0, empty.time())),
                        key),
                key,
                EraKey.FIRST);
    }

    /** Carries on from a root in the clone, such as one recovered from a friend. */
    public static Tree adopt(Parts parts, GraphObject root, SealingKey epochKey, EraKey era) {
        parts.own().sync();
        Epochs.begin(parts, new Pointer(root.ref(), epochKey), era);
        return open(parts);
    }

    /** The owner's own files as they are now. */
    public Snapshot snapshot() {
        Pin pin = holds.share();
        return new Snapshot(vault, writer.state(), pin);
    }

    /** The same, with other owners' folders at their mount points. */
    public Snapshot view() {
        return snapshot().showing(mounts);
    }

    /** The owner's own files as they were when the last epoch ended. */
    public Snapshot lastRevision() {
        Pin pin = holds.share();
        try {
            Pointer last = epochs.root();
            return new Snapshot(vault, Root.read(BodyReader.open(vault.object(List.of(last.ref())), last.key())), pin);
        } catch (RuntimeException e) {
            pin.close();
            throw e;
        }
    }

    /** Stores a stream as the file's next version. Unless the stream ends cleanly, the file stays as it was. */
    public Written write(TreePath path, InputStream in, Metadata metadata, Precondition precondition)
            throws IOException {
        beforeStoring.accept(false);
        try (Holds.Write hold = writer.begin()) {
            check(precondition, tree -> tree.requireWritable(path));
            return put(hold, path, writer.store(path, in, withClockTime(metadata)), precondition);
        }
    }

    /** While the clock is behind the tree, a version's date is not the time of its write. */
    private Metadata withClockTime(Metadata metadata) {
        return metadata.modified() == null && clockWatcher.isClockBehind()
                ? new Metadata(clock.instant(), metadata.attributes())
                : metadata;
    }

    public void createFolder(TreePath path, Precondition precondition) {
        commit(writer.newFolder(path, Metadata.NONE), precondition);
    }

    /** Moves a file, or a folder with all in it, into history. */
    public void delete(TreePath path, Precondition precondition) {
        try (Holds.Write hold = writer.begin()) {
            saves.deleted(
                    writer.commit(hold, new Change.Delete(path), precondition).before(), path);
        }
    }

    public Written move(TreePath from, TreePath to, boolean overwrite, Precondition precondition) {
        if (policies.entersScratch(from, to)) {
            return copyAndDelete(from, to, overwrite, precondition);
        }
        try (Holds.Write hold = writer.begin()) {
            return put(hold, to, new Change.Move(from, to, overwrite), precondition);
        }
    }

    private Written copyAndDelete(TreePath from, TreePath to, boolean overwrite, Precondition precondition) {
        Optional<String> before;
        try (Snapshot now = snapshot()) {
            before = now.find(from).map(Item::etag);
        }
        Written copy = copy(from, to, overwrite, true, precondition);
        delete(from, now -> {
            if (!now.find(from).map(Item::etag).equals(before)) {
                throw new Failure(
                        "%s changed while it was copied to %s, so both are there: move it again.".formatted(from, to));
            }
        });
        return copy;
    }

    /** Copies the present content and properties, not the history. The copy appears whole or not at all. */
    public Written copy(TreePath from, TreePath to, boolean overwrite, boolean recursive, Precondition precondition) {
        try (Snapshot now = view()) {
            Item source = now.find(from).orElseThrow(() -> TreeException.notFound(from));
            check(precondition, tree -> tree.requireApart(from, to));
            return copy(source, to, overwrite, recursive, precondition);
        }
    }

    /** Copies an item of an open snapshot, which may show the past. */
    public Written copy(Item source, TreePath to, boolean overwrite, boolean recursive, Precondition precondition) {
        try (Holds.Write hold = writer.begin();
                Snapshot now = view()) {
            check(precondition, tree -> tree.requireVacant(to, overwrite));
            return put(
                    hold,
                    to,
                    new Change.Graft(to, overwrite, writer.copier().copy(now, source, to, recursive)),
                    precondition);
        }
    }

    public void amend(TreePath path, Amendment amendment, Precondition precondition) {
        commit(new Change.Amend(path, amendment), precondition);
    }

    public Mending mending() {
        return new Mending(this, own, writer);
    }

    public Eraser eraser() {
        return eraser;
    }

    public Policies policies() {
        return policies;
    }

    public FolderFinder folders() {
        return folders;
    }

    public Mounts mounts() {
        return mounts;
    }

    /** Has {@code makeRoom} run before each file is stored. It is told whether nobody is waiting for that file. */
    public void beforeStoring(Consumer<Boolean> makeRoom) {
        beforeStoring = makeRoom;
    }

    /** Reads what is on this machine, or has been left to hosts on purpose. */
    Vault ownVault() {
        return new Vault(
                own,
                (refs, sink) -> friends.fetch(
                        refs.stream().filter(ref -> own.drops().has(ref.id())).toList(), sink));
    }

    public Eras eras() {
        return epochs.eras();
    }

    /** Sets the longest that an epoch lasts while changes keep coming. */
    public void limitEpochs(Duration length) {
        epochs.limitTo(length);
    }

    /** Moves the epoch key to a folder, or, with none, to the home. Returns the keys that earlier machines have left there. */
    public List<Path> keepKeyIn(@Nullable Path folder) {
        epochs.keepKeyIn(folder);
        return epochs.earlierKeys();
    }

    public Batch batch() {
        return new Batch(writer, this::makeRoom);
    }

    /** To be called before a file is stored that nobody is waiting for. */
    void makeRoom() {
        beforeStoring.accept(true);
    }

    /** Has {@code listener} told a note's key and new text before each note changes. */
    public void beforeNoting(BiConsumer<String, String> listener) {
        beforeNoting = listener;
    }

    /** A tick after that of every change so far. */
    public long nextTick() {
        return writer.ticks().peek() + 1;
    }

    /** Keeps a text in the sealed root, from where a recovery brings it back. Returns whether it is new. */
    public boolean note(String key, String text) {
        if (text.equals(writer.state().notes().get(key))) {
            return false;
        }
        beforeNoting.accept(key, text);
        commit(new Change.Note(key, text), Precondition.NONE);
        return true;
    }

    /**
     * Drops the history that {@code retention} does not keep as of {@code now}. Its keys are gone when the epoch ends.
     *
     * @param goOn asked now and then; a pass that is cut short does no harm
     */
    public void thin(Retention retention, Instant now, BooleanSupplier goOn) {
        clockWatcher.check();
        tidier.thin(retention.at(now, Timeline.of(writer.state())), goOn);
    }

    /** Tries a change's conditions before the work that leads up to it. */
    private void check(Precondition precondition, Consumer<Editor> requirement) {
        Root state = writer.state();
        precondition.check(new Snapshot(vault, state, null));
        requirement.accept(new Editor(vault, state, state.time()));
    }

    private void commit(Change change, Precondition precondition) {
        try (Holds.Write hold = writer.begin()) {
            writer.commit(hold, change, precondition);
        }
    }

    private Written put(Holds.Write hold, TreePath path, Change change, Precondition precondition) {
        Committer.Outcome outcome = writer.commit(hold, change, precondition);
        Entry entry = outcome.after().find(vault, path).orElseThrow();
        if (!entry.isFolder() && !entry.summary().hasEarlierVersions()) {
            saves.arrived(outcome.after(), path);
        }
        return new Written(
                new Item(entry).datedBy(Timeline.of(outcome.after())),
                outcome.before().find(vault, path).isEmpty());
    }

    /** Frees the memory of the folders that were read lately. */
    public void dropCache() {
        vault.forgetAll();
    }

    /** How much more the disk takes. */
    public long freeBytes() {
        return own.freeBytes();
    }

    /** The number of the last epoch that ended. */
    public long revision() {
        return epochs.revision();
    }

    /** Whether anything was changed since the last epoch, and so is in no revision that friends could hold. */
    public boolean hasUnsealedChanges() {
        return epochs.isAheadOfClone();
    }

    /** The date of the last change, which is never before an earlier one's, whatever the clock has done since. */
    public Instant lastChange() {
        Root state = writer.state();
        return Timeline.of(state).instant(state.time());
    }

    /** The date to show for a time that a revision or an order carries. Those are ticks, and may be ahead of dates. */
    public Instant dateOf(Instant tick) {
        return Timeline.of(writer.state()).instant(Ticks.of(tick));
    }

    /** Takes the clock to be right, and dates the changes that lie after it before it. Returns how far the last went back. */
    public Duration redate() {
        return Duration.of(clockWatcher.redate(), ChronoUnit.MICROS);
    }

    /** Whether damage to the intent log cost changes that were acknowledged before the last crash. */
    public boolean hasLostChanges() {
        return epochs.hasLostIntents();
    }

    /** Ends the epoch if anything changed, and returns the revision that friends can now get. Writes go on meanwhile. */
    public long endEpoch() {
        tidier.foldSaves();
        return epochs.end();
    }

    /** Ends the epoch after a few idle seconds, or when it has reached its limit. To be called about once a second. */
    public void endEpochIfDue() {
        clockWatcher.check();
        // Promptly, because a save can be folded only while it is the newest.
        tidier.foldSaves();
        if (epochs.isDue()) {
            endEpoch();
        }
    }

    @Override
    public void close() {
        epochs.committer().close();
        try {
            epochs.end();
        } catch (Failure e) {
            LOG.warn("The last changes stay in the intent log until the next start: {}", e.getMessage());
        }
    }
}
