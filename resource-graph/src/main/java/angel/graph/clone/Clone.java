package angel.graph.clone;

import angel.base.Disk;
import angel.base.Malformed;
import angel.keys.Envelope;
import angel.keys.ObjectId;
import angel.keys.OwnerId;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What this node holds of one owner's graph: its objects and its heads. Thread-safe. */
public final class Clone implements ObjectSource {
    /** Once something has found no room, dead space is freed until it is at most this part of the room. */
    private static final int ROOM_PER_DEAD_BYTE = 16;

    /** Bounds a compaction between two chances for other work. */
    private static final int PACKS_AT_A_TIME = 8;

    private final OwnerId owner;
    private final DiskRoom room;
    private final CloneLock lock = new CloneLock();
    private final ObjectStore store;
    private final Heads heads;
    private final Intake intake;
    private final InstantSource clock;
    private final Hold hold;
    private final Shares shares;
    private final Obliterator obliterator;
    private final Portion portion;
    private final Drops drops;
    private volatile Map.@Nullable Entry<ObjectId, Placement> placement;
    private volatile @Nullable Lineage lineage;
    private final Pins pins;

    /** The count of {@link DiskRoom#refusals} for which this clone has freed what it can. */
    private volatile long refusalsAnswered;

    Clone(
            Disk disk,
            DiskRoom room,
            CloneFiles files,
            Clones.Indexes indexes,
            @Nullable OwnerId host,
            LongSupplier othersOrderBytes,
            InstantSource clock) {
        this.portion = Portion.of(host);
        this.owner = files.owner();
        this.room = room;
        this.clock = clock;
        this.hold = new Hold(disk, files.hold(), clock);
        this.shares = new Shares(disk, files.shares());
        this.heads = new Heads(disk, files.heads(), hold);
        Orders orders = new Orders(disk, files.orders(), clock.instant());
        this.store = new ObjectStore(disk, files.packs(), indexes.disk(), indexes.of(owner));
        this.pins = new Pins(store);
        this.intake = new Intake(this, store, heads, clock);
        this.drops = new Drops(lock, store);
        this.obliterator = new Obliterator(this, lock, store, heads, orders, othersOrderBytes, clock);
    }

    public Hold hold() {
        return hold;
    }

    Portion portion() {
        return portion;
    }

    public Drops drops() {
        return drops;
    }

    public Shares shares() {
        return shares;
    }

    public Obliterator obliterator() {
        return obliterator;
    }

    /** The newest revision that had arrived by {@code time} and became whole, among the heads and what the hold keeps. */
    public Optional<Head> stateAt(Instant time) {
        return Stream.concat(
                        heads.newestFirst().stream(), hold.states().stream().map(Hold.State::head))
                .filter(head ->
                        head.reached() == Coverage.WHOLE && !head.arrived().isAfter(time))
                .max(Comparator.comparing(Heads.Kept::envelope, Head.AGE))
                .map(head -> new Head(head.envelope(), head.tip(), Coverage.WHOLE, Coverage.WHOLE));
    }

    public OwnerId owner() {
        return owner;
    }

    /** This clone as a party to transfers, which takes what {@code terms} allow. */
    public Replica replica(Terms terms) {
        return replica(terms, this);
    }

    /** The same, giving what {@code supply} makes of it. */
    public Replica replica(Terms terms, ObjectSource supply) {
        return new LocalReplica(this, intake, lock, terms, supply);
    }

    /** The object, unless it is missing or damaged. */
    public Optional<GraphObject> read(ObjectId id) {
        return store.read(id);
    }

    @Override
    public void fetch(List<Ref> refs, Consumer<GraphObject> sink) {
        for (Ref ref : refs) {
            ObjectId id = ref.id();
            if (Kin.isAny(id)) {
                blockOf(id)
                        .ifPresentOrElse(
                                sink,
                                () -> store.kin(id).stream()
                                        .filter(Kin::isFragment)
                                        .forEach(fragment -> read(fragment).ifPresent(sink)));
            } else if (!Kin.isStub(id)) {
                read(id).ifPresent(sink);
            }
        }
    }

    /** The block that an id is {@link Kin} to, if that is here whole. */
    public Optional<GraphObject> blockOf(ObjectId kin) {
        return store.kin(kin).stream().filter(Kin::isHash).findFirst().flatMap(this::read);
    }

    /** Stores an object that the owner's own tree made or names. It is durable after {@link #sync}. */
    public void add(GraphObject object) {
        if (object.kind() == ObjectKind.DATA) {
            requireRoom(object);
        }
        store.add(object);
    }

    /** Stores an object that a loss of power may have taken. It may use the disk's reserve, since it was acknowledged. */
    public void addAgain(GraphObject object) {
        store.add(object);
    }

    void requireRoom(GraphObject object) {
        room.require(object);
    }

    public void sync() {
        store.sync();
    }

    /** The newest head's envelope, without the walk that finding its coverage may take. */
    public Optional<Envelope> newest() {
        return heads.newestFirst().stream().findFirst().map(Heads.Kept::envelope);
    }

    /** Makes a root of the owner's own the first head, destroying the envelopes of those that it descends from. */
    public void advance(Envelope envelope, GraphObject root) {
        store.add(root);
        store.sync();
        Lineage next = Header.of(root).lineage();
        heads.lead(Heads.Kept.of(envelope, root, Coverage.OUTLINE, clock.instant()), next);
        lineage = next;
    }

    /** In the owner's own clone, what its revision descends from. */
    public Lineage lineage() {
        Lineage known = lineage;
        return known != null
                ? known
                : newestRoot()
                        .flatMap(root -> read(root.id()))
                        .map(root -> Header.of(root).lineage())
                        .orElse(Lineage.NONE);
    }

    /** That of the first head. */
    public Placement placement() {
        return newest().map(head -> placement(head.root())).orElse(Placement.EVERYWHERE);
    }

    /** Whether hosts may have fragments of some head: the first, or another branch's that is to be merged. */
    public boolean anyHeadHasSeats() {
        return heads.newestFirst().stream()
                .anyMatch(head -> placement(head.root().id()).hasSeats());
    }

    /** That of a root, or the default if that is not here. */
    public Placement placement(ObjectId root) {
        Map.Entry<ObjectId, Placement> known = placement;
        if (known != null && known.getKey().equals(root)) {
            return known.getValue();
        }
        Optional<Placement> found = read(root).map(header -> Header.of(header).placement());
        found.ifPresent(value -> placement = Map.entry(root, value));
        return found.orElse(Placement.EVERYWHERE);
    }

    /** Each head with what is here of it now, the newest, or the owner's own, first. It does not wait for a collection or an erasure. */
    public List<Head> heads() {
        return lock.callUnlessBusy(intake::survey).orElseGet(intake::surveyReadOnly);
    }

    /** Changes with the heads and the orders, and whenever damage is found. Unlike {@link #heads} it reads nothing. */
    public long version() {
        return 31L * heads.newestFirst().hashCode() + store.mishaps() + obliterator.digest();
    }

    /** How often damage has been found since the clone was opened. */
    public long mishaps() {
        return store.mishaps();
    }

    /** Whether an object, and all below it, is here. */
    public boolean isWhole(Ref ref) {
        return Gaps.below(store, ref, Portion.of(null), Coverage.WHOLE, 0, 1).isEmpty();
    }

    /** How many objects that should have been here have come back from other nodes since the clone was opened. */
    public long mended() {
        return intake.mended();
    }

    public boolean contains(ObjectId id) {
        return store.find(id) != null;
    }

    /** What lies below one of the heads. The caller pins it. */
    public Optional<Inventory> inventory(ObjectId root) {
        return heads.find(root).map(head -> new Inventory(store, head.root(), portion));
    }

    /** What lies below a folder of the owner's, which is under that policy. The caller pins it. */
    public Inventory inventory(Ref folder, Placement rules) {
        return new Inventory(store, folder, new Portion(null, rules, rules.standard()));
    }

    /** Answers a challenge, unless its revision is none of the heads. Damage that this finds gets mended like any other. */
    Proof prove(Challenge challenge) {
        return heads.find(challenge.root()).isPresent()
                ? expect(challenge)
                : new Proof(challenge.nonceHigh(), List.of());
    }

    /** The answer that a sound holder gives to a challenge, as far as this clone can tell. */
    public Proof expect(Challenge challenge) {
        List<Long> digests = new ArrayList<>();
        long read = 0;
        for (ObjectId id : challenge.ids()) {
            Optional<GraphObject> object = read >= Challenge.MAX_BYTES
                    ? Optional.empty()
                    : Kin.isFragment(id) && !contains(id) ? blockOf(id) : read(id);
            read += object.map(found -> found.bytes().length / (found.id().equals(id) ? 1 : Kin.needed(id)))
                    .orElse(0);
            digests.add(object.map(found -> challenge.digest(id, found)).orElse(Proof.LACKING));
        }
        return new Proof(challenge.nonceHigh(), digests);
    }

    /** Reads and checks every stored object. */
    public void scrubAll() {
        ObjectId after = null;
        do {
            after = scrub(after, Replica.WANTED_LIMIT, Long.MAX_VALUE);
        } while (after != null);
    }

    /** Makes a root the only head of a clone that is being recovered. The owner's envelope is what vouches for it. */
    public void restart(Envelope envelope, GraphObject root) {
        if (!envelope.root().equals(root.id())) {
            throw new Malformed("An envelope is for another root.");
        }
        store.add(root);
        heads.clear();
        heads.add(Heads.Kept.of(envelope, root, Coverage.PARTIAL, clock.instant()));
    }

    /** Notices packs that were deleted or cut short, without reading any. */
    public void verifyPacks() {
        store.verifyPacks();
    }

    /**
     * Reads and checks stored objects in the order in which they were stored, dropping damaged ones so that they count as missing.
     *
     * @param after where the last call ended, or null to begin
     * @return where to go on, or null at the end
     */
    public @Nullable ObjectId scrub(@Nullable ObjectId after, int maxObjects, long maxBytes) {
        // An id, since serials change when the index is rebuilt. If its object has gone, the pass begins again.
        Indexed place = after == null ? null : store.find(after);
        ObjectId last = null;
        long bytes = 0;
        for (List<Indexed> slice = store.slice(place == null ? 0 : place.serial() + 1L, maxObjects);
                last == null && !slice.isEmpty();
                slice = store.slice(slice.get(slice.size() - 1).serial() + 1L, maxObjects)) {
            for (Indexed entry : slice) {
                if (last != null && bytes >= maxBytes) {
                    break;
                }
                last = store.read(entry.id()).isPresent() ? entry.id() : last;
                bytes += entry.location().length();
            }
        }
        return last;
    }

    /** The bytes of records that count against a quota. */
    public long usedBytes() {
        return store.liveBytes();
    }

    /** What the packs take beyond {@link #usedBytes}: the gaps that freed records have left. */
    public long deadBytes() {
        return store.deadBytes();
    }

    /** Roughly what the used bytes would be with the dropped blocks. */
    public long wholeBytes() {
        return usedBytes() + (drops.count() << 20);
    }

    /** How much more content the disk takes. */
    public long freeBytes() {
        return room.freeBytes();
    }

    /** Pins the newest head, and whatever is stored from now on. */
    public Pin pin() {
        return pins.fromNow(this::newestRoot);
    }

    private Optional<Ref> newestRoot() {
        return heads.newestFirst().stream().findFirst().map(Heads.Kept::root);
    }

    /** Pins {@code root}, and whatever was stored since the oldest of {@code earlier} began. */
    public Pin pin(Ref root, Collection<Pin> earlier) {
        return pins.since(root, earlier);
    }

    /** Pins every object that is or will be here. */
    public Pin pinEverything() {
        return pins.everything();
    }

    /**
     * Zeroes what no head, hold or pin leads to, and compacts sparse packs.
     *
     * @return false if it did nothing because a header or page is damaged: what lies below that only looks dead
     */
    public boolean collectGarbage() {
        return collectGarbage(null);
    }

    /** Also frees what earlier placements have left here, if {@code placed} is the newest root. All hosts have their parts of that. */
    public boolean collectGarbage(@Nullable ObjectId placed) {
        // An arriving header could bring a dead object back into use.
        boolean isCollected = lock.callLong(() -> new Garbage(store, heads, hold, pins, portion).collect(placed));
        compactIfShortOfRoom();
        return isCollected;
    }

    /**
     * Compacts packs, however little of them is dead, while their dead space exceeds the room on the disk. After the disk
     * has refused an object, of any clone, it frees nearly all dead space.
     *
     * @return whether it stopped early, so that another call may free more
     */
    public boolean compactIfShortOfRoom() {
        long refusals = room.refusals();
        int divisor = refusals == refusalsAnswered ? 1 : ROOM_PER_DEAD_BYTE;
        for (int packs = 0; packs < PACKS_AT_A_TIME; packs++) {
            if (!lock.callLong(() -> store.compactor().compactDeadest(freeBytes() / divisor))) {
                refusalsAnswered = refusals;
                return false;
            }
        }
        return true;
    }

    /** For a disk that does not write in place. */
    public void mergeSmallPacks() {
        lock.runLong(() -> store.compactor().mergeSmall());
    }

    /** Saves the index, so that a start after a crash has less to read again. */
    public void checkpoint() {
        store.commit();
    }

    void dropCache() {
        store.dropCache();
    }

    void close() {
        store.close();
    }
}
