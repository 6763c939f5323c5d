package angel.graph.tree;

import angel.base.Disk;
import angel.base.Failure;
import angel.graph.clone.Clone;
import angel.graph.clone.GraphObject;
import angel.graph.clone.Lineage;
import angel.graph.clone.ObjectSource;
import angel.graph.clone.Pin;
import angel.keys.ResourceId;
import angel.keys.secret.NodeKeys;
import angel.keys.secret.SealingKey;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.time.InstantSource;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.random.RandomGenerator;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The owner's files. Thread-safe; every change is atomic, and durable when it returns. Nothing here destroys data: what
 * is overwritten, deleted or moved goes into history. A change that is refused throws {@link TreeException}, or {@link
 * DiskFull}.
 */
public final class Tree implements AutoCloseable {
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

    private final Parts parts;
    private final Vault vault;
    private final Ticks ticks;
    private final Holds holds;
    private final Epochs epochs;
    private final Committer committer;

    private Tree(Parts parts) {
        this.parts = parts;
        this.vault = new Vault(parts.own(), parts.friends());
        this.ticks = new Ticks(parts.clock());
        this.holds = new Holds(parts.own());
        this.epochs = new Epochs(parts, vault, ticks, holds);
        this.committer = epochs.committer();
    }

    /** Opens a home's tree with every change that was ever acknowledged. */
    public static Tree open(Parts parts) {
        Tree tree = new Tree(parts);
        tree.epochs.resume();
        return tree;
    }

    /** Begins an empty tree. */
    public static Tree create(Parts parts) {
        RandomGenerator random = parts.random();
        Sealer sealer = new Sealer(parts, new Vault(parts.own(), parts.friends()), ResourceId.random(random), 1);
        Root empty = Root.empty(ResourceId.random(random), new Ticks(parts.clock()).next());
        SealingKey key = SealingKey.random(random);
        return adopt(parts, sealer.root(empty, Lineage.NONE.extend(random.nextLong(), 1), key), key);
    }

    /** Carries on from a root in the clone, such as one recovered from a friend. */
    public static Tree adopt(Parts parts, GraphObject root, SealingKey epochKey) {
        parts.own().sync();
        Epochs.begin(parts, new Pointer(root.ref(), epochKey));
        return open(parts);
    }

    public Snapshot snapshot() {
        Pin pin = holds.share();
        return new Snapshot(vault, committer.state(), pin);
    }

    /** Stores a stream as the file's next version. Unless the stream ends cleanly, the file stays as it was. */
    public Written write(TreePath path, InputStream in, Metadata metadata, Precondition precondition)
            throws IOException {
        try (Holds.Write hold = holds.beginWrite()) {
            Optional<Resource> file = check(precondition, tree -> tree.requireWritable(path))
                    .find(vault, path)
                    .flatMap(this::loadIfIntact);
            ResourceId id = file.map(Resource::id).orElseGet(() -> ResourceId.random(parts.random()));
            Content donor = file.map(resource -> resource.donor(vault)).orElse(null);
            Content content = new ContentWriter(epochs.sealer(), vault, id, donor, parts.random()).write(in);
            try {
                return commit(hold, path, new Change.Put(path, id, file.isEmpty(), metadata, content), precondition);
            } catch (Change.TargetGone e) {
                ResourceId fresh = ResourceId.random(parts.random());
                return commit(
                        hold,
                        path,
                        new Change.Put(path, fresh, true, metadata, copier().reseal(content, fresh)),
                        precondition);
            }
        }
    }

    /** A file whose header is lost can still be written over; what is left of it goes into history. */
    private Optional<Resource> loadIfIntact(Entry entry) {
        try {
            return Optional.of(entry.load(vault));
        } catch (Failure e) {
            return Optional.empty();
        }
    }

    public void createFolder(TreePath path, Precondition precondition) {
        commit(new Change.MakeFolder(path, ResourceId.random(parts.random())), precondition);
    }

    /** Moves a file, or a folder with all in it, into history. */
    public void delete(TreePath path, Precondition precondition) {
        commit(new Change.Delete(path), precondition);
    }

    public Written move(TreePath from, TreePath to, boolean overwrite, Precondition precondition) {
        try (Holds.Write hold = holds.beginWrite()) {
            return commit(hold, to, new Change.Move(from, to, overwrite), precondition);
        }
    }

    /** Copies the present content and properties, not the history. The copy appears whole or not at all. */
    public Written copy(TreePath from, TreePath to, boolean overwrite, boolean recursive, Precondition precondition) {
        try (Holds.Write hold = holds.beginWrite()) {
            Entry source = check(precondition, tree -> tree.requireTarget(from, to, overwrite))
                    .find(vault, from)
                    .orElseThrow();
            return commit(
                    hold, to, new Change.Graft(to, overwrite, copier().copy(source, to, recursive)), precondition);
        }
    }

    public void amend(TreePath path, Amendment amendment, Precondition precondition) {
        commit(new Change.Amend(path, amendment), precondition);
    }

    /** Keeps a text in the sealed root, from where a recovery brings it back. Returns whether it is new. */
    public boolean note(String key, String text) {
        if (text.equals(committer.state().notes().get(key))) {
            return false;
        }
        commit(new Change.Note(key, text), Precondition.NONE);
        return true;
    }

    /** Tries a change's conditions before the work that leads up to it, and returns the state that met them. */
    private Root check(Precondition precondition, Consumer<Editor> requirement) {
        Root state = committer.state();
        precondition.check(new Snapshot(vault, state, null));
        requirement.accept(new Editor(vault, state, state.time()));
        return state;
    }

    private Copier copier() {
        return new Copier(epochs.sealer(), vault, parts.random(), ticks.next());
    }

    private Committer.Outcome commit(Change change, Precondition precondition) {
        epochs.makeRoom();
        return committer.commit(change, precondition);
    }

    private Written commit(Holds.Write hold, TreePath path, Change change, Precondition precondition) {
        Committer.Outcome outcome = commit(change, precondition);
        hold.committed(outcome.after().time());
        return new Written(
                new Item(outcome.after().find(vault, path).orElseThrow()),
                outcome.before().find(vault, path).isEmpty());
    }

    /** How much more the disk takes. */
    public long freeBytes() {
        return parts.own().freeBytes();
    }

    /** The number of the last epoch that ended. */
    public long revision() {
        return epochs.revision();
    }

    /** Whether anything was changed since the last epoch, and so is in no revision that friends could hold. */
    public boolean hasUnsealedChanges() {
        return epochs.hasChanges();
    }

    /** Ends the epoch if anything changed. Writes go on meanwhile. */
    public void endEpoch() {
        epochs.end();
    }

    /** Ends the epoch after a few idle seconds, or a minute at most. To be called about once a second. */
    public void endEpochIfDue() {
        epochs.endIfDue();
    }

    @Override
    public void close() {
        committer.close();
        try {
            epochs.end();
        } catch (Failure e) {
            LOG.warn("The last changes stay in the intent log until the next start: {}", e.getMessage());
        }
    }
}
