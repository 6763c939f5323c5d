package angel.graph.clone;

import angel.base.Sizes;
import angel.graph.clone.Orders.Stage;
import angel.graph.clone.Refusal.Reason;
import angel.keys.ErasureId;
import angel.keys.ObjectId;
import angel.keys.OwnerId;
import angel.keys.ResourceId;
import angel.keys.Token;
import java.time.Instant;
import java.time.InstantSource;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongSupplier;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Carries out the orders for one clone, in two steps. Files go at once, or when a hold has run out, and what is left of
 * older revisions stays recoverable. Folders and single blocks go only with the last revision from before the order: that
 * one may reach through them to a file that was moved out, or share them with a version on another branch. Thread-safe.
 */
public final class Obliterator {
    /** Each owner has this whatever the others have used. */
    private static final long LEAST_ALLOWANCE = 256 << 10;

    /** A target takes 49 bytes, and the smallest file over eight times that. */
    private static final int QUOTA_PER_ALLOWANCE = 8;

    /**
     * How an order stands here.
     *
     * @param settled when all that it calls for was done
     * @param due when that will be, if only the hold is in the way
     */
    public record Progress(
            Order order,
            @Nullable Instant settled,
            @Nullable Instant due) {}

    /** Excludes transfers and collections, which could otherwise act on what they saw before a tombstone. */
    private final CloneLock lock;

    private final OwnerId owner;
    private final Portion portion;
    private final ObjectStore store;
    private final Heads heads;
    private final Hold hold;
    private final Shares shares;
    private final Orders orders;
    /** The {@link #bytes} of all the other clones. */
    private final LongSupplier othersBytes;

    private final InstantSource clock;
    /** In this run. After a start each order is gone through once more, in case packs were put back. */
    private final Set<ErasureId> zeroed = new HashSet<>();

    Obliterator(
            Clone clone,
            CloneLock lock,
            ObjectStore store,
            Heads heads,
            Orders orders,
            LongSupplier othersBytes,
            InstantSource clock) {
        this.othersBytes = othersBytes;
        this.owner = clone.owner();
        this.portion = clone.portion();
        this.hold = clone.hold();
        this.shares = clone.shares();
        this.lock = lock;
        this.store = store;
        this.heads = heads;
        this.orders = orders;
        this.clock = clock;
        store.bury(tombstones());
    }

    private Tombstones tombstones() {
        Tombstones all = new Tombstones();
        // A node that has been given less memory must still start. The revisions that follow an order are safe without
        // them.
        AtomicLong room = new AtomicLong(Math.max(LEAST_ALLOWANCE, Targets.BUDGET_BYTES - othersBytes.getAsLong()));
        orders.all().stream()
                .filter(filed -> filed.stage().isInForce())
                .sorted(Comparator.comparingInt(filed -> filed.order().subject().size()))
                .filter(filed -> room.addAndGet(-filed.order().subject().size()) >= 0)
                .forEach(filed -> orders.targets(filed.order().id()).ifPresent(targets -> targets.forEach(all)));
        return all;
    }

    /** Those that are passed on to other holders. It never waits. */
    public List<Order> current() {
        Instant now = clock.instant();
        return all().stream()
                .filter(order -> !order.isDraft() && !order.hasExpired(now))
                .toList();
    }

    public List<Order> all() {
        return orders.all().stream().map(Orders.Filed::order).toList();
    }

    /** Those whose tombstones are in force. */
    public List<Order> applied() {
        return orders.all().stream()
                .filter(filed -> filed.stage().isInForce())
                .map(Orders.Filed::order)
                .toList();
    }

    /** In the owner's own clone, those that wait for the tree. */
    public List<Order> unread() {
        return orders.all().stream()
                .filter(filed -> filed.stage() == Stage.UNREAD)
                .map(Orders.Filed::order)
                .toList();
    }

    /** The same at two holders whose {@link #current} orders are. */
    public long digest() {
        return current().stream().mapToLong(Order::fingerprint).sum();
    }

    public Optional<Targets> targets(ErasureId id) {
        return orders.targets(id);
    }

    /** Whether it is worth fetching the targets. */
    public boolean wants(Order order, Terms terms) {
        return order.generation().owner().equals(owner)
                && order.subject().size() <= Targets.BUDGET_BYTES
                && !isSuperseded(order, terms)
                && !order.hasExpired(clock.instant())
                && order.isNewerThan(
                        orders.find(order.id()).map(Orders.Filed::order).orElse(null));
    }

    private boolean isSuperseded(Order order, Terms terms) {
        return order.generation().number()
                < heads.newestFirst().stream()
                        .mapToLong(head -> head.envelope().generation().number())
                        .reduce(terms.generation(), Math::max);
    }

    /** Takes an order from another node. */
    void present(Order order, Targets targets, Terms terms) {
        lock.runLong(() -> {
            if (!order.generation().owner().equals(owner) || order.isDraft()) {
                throw new Refusal(Reason.INVALID, "The order is not one that this clone's owner has given.");
            }
            if (isSuperseded(order, terms)) {
                throw new Refusal(
                        Reason.SUPERSEDED,
                        "The order was signed by a machine that a recovery has since replaced: use the recovered one.");
            }
            if (wants(order, terms)) {
                // Apart from the quota, since an order must get in when that is full.
                requireRoom(order, Math.max(terms.quotaBytes(), store.liveBytes()) / QUOTA_PER_ALLOWANCE);
                file(order, targets, terms.isOwn() ? Stage.UNREAD : Stage.WAITING);
                enforce(terms);
            }
        });
    }

    /** Keeps the owner's own draft. Nothing is done about it until it is {@link #release}d. */
    public void draft(Order draft, Targets targets) {
        lock.runLong(() -> {
            requireRoom(draft, Long.MAX_VALUE);
            file(draft, targets, Stage.UNREAD);
        });
    }

    /** Applies an order at home, where the tree no longer leads to its targets. */
    public void release(Order order, Targets targets) {
        lock.runLong(() -> {
            file(order, targets, Stage.WAITING);
            enforce(Terms.OWN);
        });
    }

    /** Drops an order, and its tombstones. */
    public void forget(ErasureId id) {
        lock.runLong(() -> drop(filed -> filed.order().id().equals(id)));
    }

    private void requireRoom(Order order, long allowance) {
        List<Order> others =
                all().stream().filter(other -> !other.id().equals(order.id())).toList();
        long bytes = bytesOf(others) + order.subject().size();
        long room = Math.max(LEAST_ALLOWANCE, Math.min(allowance, Targets.BUDGET_BYTES - othersBytes.getAsLong()));
        if (others.size() >= Order.MAX_PER_CLONE || bytes > room) {
            throw new Refusal(
                    Reason.FULL,
                    "There is room for %d erasures a year, with %s of tokens: wait until older ones have expired, or give Angel more memory with ANGEL_OPTS."
                            .formatted(Order.MAX_PER_CLONE, Sizes.format(room)));
        }
    }

    /** What the targets of all its orders take. It never waits. */
    long bytes() {
        return bytesOf(all());
    }

    private static long bytesOf(List<Order> some) {
        return some.stream().mapToLong(order -> order.subject().size()).sum();
    }

    private void file(Order order, Targets targets, Stage stage) {
        targets.requireOf(order);
        Optional<Orders.Filed> before = orders.find(order.id());
        Optional<Order> inForce = before.filter(old -> old.stage().isInForce()).map(Orders.Filed::order);
        boolean staysInForce = stage == Stage.WAITING
                && inForce.filter(old -> old.subject().equals(order.subject())).isPresent();
        Instant now = clock.instant();
        // An order that is signed again keeps its place, or the longest holds would never end.
        Instant arrived = before.filter(old ->
                        old.stage() == Stage.WAITING && old.order().subject().equals(order.subject()))
                .map(Orders.Filed::arrived)
                .orElse(now);
        orders.put(new Orders.Filed(order, arrived, staysInForce ? Stage.APPLIED : stage, now), targets);
        zeroed.remove(order.id());
        if (inForce.isPresent() && !staysInForce) {
            store.exhume(tombstones());
        }
    }

    /** A new generation signs again the orders that it stands by. The others may be a thief's. */
    void cancelBefore(long generation) {
        drop(filed -> filed.order().generation().number() < generation);
    }

    private void drop(Predicate<Orders.Filed> which) {
        List<Orders.Filed> dropped = orders.all().stream().filter(which).toList();
        dropped.forEach(filed -> orders.remove(filed.order().id()));
        if (dropped.stream().anyMatch(filed -> filed.stage().isInForce())) {
            store.exhume(tombstones());
        }
    }

    /** Whether a receipt may have promised that this node would not hold such a revision. */
    boolean forbids(Header root) {
        return orders.all().stream()
                .anyMatch(filed -> filed.stage() == Stage.SETTLED
                        && root.generation().number()
                                <= filed.order().generation().number()
                        && root.revision() < filed.order().effect().revision()
                        && !filed.order().isReflectedIn(root.lineage()));
    }

    /** A branch that is fetched for merging may bring erased folders and versions back, which must go again after it. */
    void reopenFor(Header root) {
        orders.all().stream()
                .filter(filed ->
                        filed.stage() == Stage.SETTLED && !filed.order().isReflectedIn(root.lineage()))
                .forEach(filed -> orders.advance(filed, Stage.APPLIED, clock.instant()));
    }

    /** Takes every destructive step that has become due. With none, it reads nothing. */
    public void enforce(Terms terms) {
        lock.runLong(() -> {
            hold.release();
            if (heads.newestFirst().stream().anyMatch(head -> head.reached() == Coverage.WHOLE)) {
                kept().mapToLong(head -> head.envelope().era().number()).min().ifPresent(shares::destroyBefore);
            }
            for (Orders.Filed filed : orders.all()) {
                boolean waits = filed.stage() == Stage.WAITING || (filed.stage() == Stage.UNREAD && !terms.isOwn());
                if ((waits && hold.hasEnded(filed.arrived()))
                        || (filed.stage().isInForce()
                                && !zeroed.contains(filed.order().id()))) {
                    orders.targets(filed.order().id()).ifPresent(targets -> apply(filed, targets));
                }
            }
            orders.all().stream()
                    .filter(filed -> filed.stage() == Stage.APPLIED)
                    .forEach(this::settle);
            if (!terms.isOwn()) {
                Instant now = clock.instant();
                drop(filed -> filed.stage() == Stage.SETTLED && filed.order().hasExpired(now));
            }
        });
    }

    private void apply(Orders.Filed filed, Targets targets) {
        if (!filed.stage().isInForce()) {
            // First, or a crash would leave holes that get repaired.
            orders.advance(filed, Stage.APPLIED, clock.instant());
            targets.forEach(store.tombstones());
        }
        Doomed doomed = new Doomed(store);
        targets.forEach(new Targets.Visitor() {
            @Override
            public void file(ResourceId id, Token token) {
                doomed.add(token);
            }
        });
        doomed.destroy();
        zeroed.add(filed.order().id());
    }

    private void settle(Orders.Filed filed) {
        Order order = filed.order();
        if (shares.all().stream().noneMatch(share -> order.destroysSharesOf(share.era()))
                && kept().allMatch(head -> isAfter(order, head))
                && orders.targets(order.id()).filter(this::destroyTheRest).isPresent()) {
            store.zeroDebris();
            orders.advance(filed, Stage.SETTLED, clock.instant());
        }
    }

    /** Spares what a revision still needs, as after a merge. Returns false if it cannot tell that yet. */
    private boolean destroyTheRest(Targets targets) {
        Map<ResourceId, Token> folders = new LinkedHashMap<>();
        Set<ObjectId> blocks = new LinkedHashSet<>();
        targets.forEach(new Targets.Visitor() {
            @Override
            public void folder(ResourceId id, Token token) {
                folders.put(id, token);
            }

            @Override
            public void block(ObjectId id) {
                blocks.add(id);
            }
        });
        if (folders.isEmpty() && blocks.isEmpty()) {
            return true;
        }
        List<Ref> roots = kept().map(Heads.Kept::root).toList();
        if (!roots.stream().allMatch(root -> Gaps.coverage(store, root, portion).reaches(Coverage.OUTLINE))) {
            return false;
        }
        Set<ObjectId> bearers = new LinkedHashSet<>();
        folders.values().forEach(token -> bearers.addAll(store.bearing(token.hash())));
        BitSet seen = new BitSet();
        roots.forEach(root -> new Inventory(store, root, portion).forEachNamed(seen, ref -> {
            folders.remove(ref.child());
            bearers.remove(ref.id());
            blocks.remove(ref.id());
        }));
        Doomed doomed = new Doomed(store);
        // Not what is being sealed for a folder that stays, and not what a token that is another's would match.
        folders.values()
                .forEach(token -> store.bearing(token.hash()).stream()
                        .filter(bearers::contains)
                        .forEach(doomed::add));
        blocks.forEach(block -> store.kin(block).forEach(doomed::add));
        doomed.destroy();
        return true;
    }

    private Stream<Heads.Kept> kept() {
        return Stream.concat(
                heads.newestFirst().stream(), hold.states().stream().map(Hold.State::head));
    }

    private boolean isAfter(Order order, Heads.Kept head) {
        return head.tip().branch() == order.effect().branch()
                ? head.tip().revision() >= order.effect().revision()
                : store.read(head.root().id())
                        .filter(root -> order.isReflectedIn(Header.of(root).lineage()))
                        .isPresent();
    }

    public Optional<Progress> progress(ErasureId id) {
        return orders.find(id).map(filed -> {
            Order order = filed.order();
            if (filed.stage() == Stage.SETTLED) {
                return new Progress(order, filed.since(), null);
            } else if (hold.length().isZero() || !heads.newestFirst().stream().allMatch(head -> isAfter(order, head))) {
                return new Progress(order, null, null);
            }
            Instant last = hold.states().stream()
                    .filter(state -> state.until().isAfter(filed.arrived())
                            && (!isAfter(order, state.head())
                                    || order.destroysSharesOf(
                                            state.head().envelope().era())))
                    .map(Hold.State::until)
                    .reduce(filed.arrived(), (earlier, later) -> later);
            return new Progress(order, null, hold.end(last));
        });
    }
}
