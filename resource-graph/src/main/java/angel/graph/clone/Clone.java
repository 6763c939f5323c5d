package angel.graph.clone;

import angel.base.Disk;
import angel.base.DiskFull;
import angel.keys.Envelope;
import angel.keys.ObjectId;
import angel.keys.OwnerId;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** What this node holds of one owner's graph: its objects and its heads. Thread-safe. */
public final class Clone implements ObjectSource {
    /** Content stops this far short of a full disk, so that deleting, ending an epoch and the index still work. */
    private static final long RESERVED_BYTES = 32 << 20;

    private final OwnerId owner;
    private final Disk disk;
    private final Path folder;
    private final ObjectStore store;
    private final Heads heads;
    private final Intake intake;
    private final Set<Pin> pins = ConcurrentHashMap.newKeySet();

    Clone(OwnerId owner, Disk disk, Path packFolder, Path indexFile, Path headsFile) {
        this.owner = owner;
        this.disk = disk;
        this.folder = packFolder;
        this.heads = new Heads(disk, headsFile);
        this.store = new ObjectStore(disk, packFolder, indexFile);
        this.intake = new Intake(this, store, heads);
    }

    public OwnerId owner() {
        return owner;
    }

    /** This clone as a party to transfers, which takes what {@code terms} allow. */
    public Replica replica(Terms terms) {
        return new LocalReplica(this, intake, terms);
    }

    /** The object, unless it is missing or damaged. */
    public Optional<GraphObject> read(ObjectId id) {
        return store.read(id);
    }

    @Override
    public void fetch(List<Ref> refs, Consumer<GraphObject> sink) {
        refs.forEach(ref -> read(ref.id()).ifPresent(sink));
    }

    /** Stores an object that the owner's own tree made or names. It is durable after {@link #sync}. */
    public void add(GraphObject object) {
        if (object.kind() == ObjectKind.DATA) {
            requireRoom(object);
        }
        store.add(object);
    }

    void requireRoom(GraphObject object) {
        if (freeBytes() < object.bytes().length) {
            throw new DiskFull(folder);
        }
    }

    public void sync() {
        store.sync();
    }

    /** The newest head's envelope, without the walk that finding its coverage may take. */
    public Optional<Envelope> newest() {
        return heads.newestFirst().stream().findFirst().map(Heads.Kept::envelope);
    }

    /** Makes a root that the owner's tree wrote and synced the only head, destroying the envelopes before it. */
    public void advance(Envelope envelope, GraphObject root) {
        heads.replaceAll(
                new Heads.Kept(envelope, root.ref(), Header.of(root).lineage().own(), Coverage.OUTLINE));
    }

    /** The bytes of records that count against a quota. */
    public long usedBytes() {
        return store.liveBytes();
    }

    /** How much more content the disk takes. */
    public long freeBytes() {
        return Math.max(0, disk.freeBytes(folder) - RESERVED_BYTES);
    }

    /** Pins the newest head, and whatever is stored from now on. */
    public Pin pin() {
        synchronized (pins) {
            return register(newestRoot(), store.now());
        }
    }

    /** Pins {@code root}, and whatever was stored since the oldest of {@code earlier} began. */
    public Pin pin(Ref root, Collection<Pin> earlier) {
        synchronized (pins) {
            return register(root, oldest(earlier));
        }
    }

    /** Pins every object that is or will be here. */
    public Pin pinEverything() {
        synchronized (pins) {
            return register(null, new ObjectStore.Mark(store.now().incarnation(), 0));
        }
    }

    private @Nullable Ref newestRoot() {
        return heads.newestFirst().stream().findFirst().map(Heads.Kept::root).orElse(null);
    }

    private Pin register(@Nullable Ref root, ObjectStore.Mark since) {
        Pin pin = new Pin(pins, root, since);
        pins.add(pin);
        return pin;
    }

    private ObjectStore.Mark oldest(Collection<Pin> among) {
        ObjectStore.Mark now = store.now();
        long serial = among.stream()
                .map(Pin::since)
                .mapToLong(since -> since.incarnation() == now.incarnation() ? since.serial() : 0)
                .reduce(now.serial(), Math::min);
        return new ObjectStore.Mark(now.incarnation(), serial);
    }

    /**
     * Zeroes what no head or pin leads to, and compacts sparse packs.
     *
     * @return false if it did nothing because a header or page is damaged: what lies below that only looks dead
     */
    public boolean collectGarbage() {
        // An arriving header could bring a dead object back into use.
        synchronized (intake) {
            store.verifyIndex();
            Collector collector;
            List<Ref> mustBeOutlined = new ArrayList<>();
            List<Ref> arriving = new ArrayList<>();
            synchronized (pins) {
                List<Pin> held = List.copyOf(pins);
                collector = new Collector(store, oldest(held));
                held.forEach(pin -> pin.root().ifPresent(mustBeOutlined::add));
                for (Heads.Kept head : heads.newestFirst()) {
                    (head.reached() == Coverage.PARTIAL ? arriving : mustBeOutlined).add(head.root());
                }
            }
            // Without its list of heads a clone would look like nothing but garbage.
            if (mustBeOutlined.isEmpty() || !mustBeOutlined.stream().allMatch(collector::mark)) {
                return false;
            }
            arriving.forEach(collector::mark);
            collector.sweep();
            return true;
        }
    }

    /** Saves the index, so that a start after a crash has less to read again. */
    public void checkpoint() {
        store.commit();
    }

    void close() {
        store.close();
    }
}
