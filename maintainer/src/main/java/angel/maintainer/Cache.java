package angel.maintainer;

import angel.graph.clone.Challenge;
import angel.graph.clone.Clone;
import angel.graph.clone.Drops;
import angel.graph.clone.Head;
import angel.graph.clone.Inventory;
import angel.graph.clone.Kin;
import angel.graph.clone.Pin;
import angel.graph.clone.Placement;
import angel.graph.clone.Proof;
import angel.graph.clone.Ref;
import angel.graph.clone.Replica;
import angel.graph.clone.Spread;
import angel.keys.ObjectId;
import angel.keys.OwnerId;
import angel.peer.Contact;
import angel.peer.Friend;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Keeps the own clone within its limit, by dropping the blocks that would survive the loss of any one host too. */
public final class Cache {
    /** A smaller block takes little more than its stub. */
    private static final int LEAST_DROPPED_BYTES = 1 << 10;

    private static final int BLOCKS_PER_WALK = 50_000;
    private static final long BYTES_PER_CHALLENGE = 128 << 20;
    private static final Duration WAITS_FOR_HOSTS = Duration.ofMinutes(10);

    /** A revision that hosts are to reach first. They might yet give up what they have of one that is still arriving. */
    private record Awaited(Pin pin, Head head, Inventory inventory, Placement placement, Instant since) {}

    private final Circle circle;
    private final Parts parts;
    private final Set<OwnerId> proving = ConcurrentHashMap.newKeySet();
    private @Nullable Awaited awaited;
    private @Nullable Instant lastCollection;
    private List<Object> lastReview = List.of();
    private List<Object> lastEviction = List.of();

    public Cache(Circle circle) {
        this.circle = circle;
        this.parts = circle.parts();
    }

    static boolean isDroppable(Inventory.Placed placed) {
        return placed.block().size() >= LEAST_DROPPED_BYTES && survivesALoss(placed.spread(), Integer.MAX_VALUE);
    }

    private static boolean survivesALoss(Spread spread, int hosts) {
        return spread.needed() > 0 && (spread.hosts() == 0 ? hosts : Math.min(hosts, spread.hosts())) > spread.needed();
    }

    /** Brings back the dropped blocks that are no longer safe enough at the hosts that count. Returns whether there were any. */
    public synchronized boolean recall(Predicate<Friend> counts) {
        Drops drops = parts.own().drops();
        long before = drops.count();

        drops.setDependable(circle.layout()
                        .spare(host -> isSound(host) && circle.covered(host).isPresent())
                >= 1);
        if (drops.limit() == 0) {
            drops.recallAll();
        } else if (circle.layout().spare(counts) < 1) {
            recallTheExposed(counts);
        }
        return drops.count() < before;
    }

    private void recallTheExposed(Predicate<Friend> counts) {
        Clone own = parts.own();
        ObjectId root = own.newest().orElseThrow().root();
        Placement placement = own.placement(root);
        List<OwnerId> hosts =
                circle
                        .layout()
                        .onSeparateDisks(
                                parts.friends().hosts().stream().filter(counts).toList())
                        .stream()
                        .map(Friend::owner)
                        .toList();
        if (lastReview.equals(List.of(root, hosts))) {
            return;
        }
        List<ObjectId> exposed = new ArrayList<>();
        Pin pin = own.pin();
        try (pin) {
            own.inventory(root)
                    .ifPresent(inventory -> inventory.forEachBlock(placed -> {
                        Ref block = placed.block();
                        int needed = placed.spread().of(block).needed();
                        // Those of scratch folders are fetched for the rings.
                        if (needed > 0
                                && own.drops().has(block.id())
                                && hosts.stream()
                                                .filter(host -> placement.due(block, placed.spread(), host) != null)
                                                .count()
                                        <= needed) {
                            exposed.add(block.id());
                        }
                        if (exposed.size() == Replica.WANTED_LIMIT) {
                            own.drops().recall(exposed);
                            exposed.clear();
                        }
                    }));
        }
        own.drops().recall(exposed);
        lastReview = List.of(root, hosts);
    }

    /** Drops the oldest blocks once nine tenths of the limit are used, until a quarter is free for what is read and written next. */
    public synchronized void evict() {
        Clone own = parts.own();
        long limit = own.drops().limit();
        if (limit == 0 || own.usedBytes() <= limit / 10 * 9) {
            release();
            return;
        }
        if (awaited == null
                || !awaited.placement.equals(own.placement())
                || parts.hasPassed(WAITS_FOR_HOSTS, awaited.since)
                || hosts().allMatch(circle::isCurrent)) {
            release();
            Pin pin = own.pin();
            Head head = own.heads().get(0);
            awaited = own.inventory(head.root())
                    .map(inventory -> new Awaited(pin, head, inventory, own.placement(head.root()), parts.now()))
                    .orElse(null);
            if (awaited == null) {
                pin.close();
                return;
            }
        }
        Awaited revision = awaited;
        List<Friend> ready =
                hosts().filter(host -> hasReached(host, revision.head)).toList();
        Supplier<List<Object>> state = () -> List.of(
                revision.head.root(),
                ready,
                limit,
                own.usedBytes() >> 20,
                parts.now().getEpochSecond() / Duration.ofHours(1).toSeconds());
        if (ready.size() >= 2 && !state.get().equals(lastEviction)) {
            long before = Long.MAX_VALUE;
            for (long used = own.usedBytes(); used < before && used > limit / 4 * 3; used = own.usedBytes()) {
                before = used;
                dropOldest(revision, ready, limit / 4 * 3);
            }
            // What an upload that broke off has left counts too.
            if (own.usedBytes() > limit && parts.hasPassed(WAITS_FOR_HOSTS, lastCollection)) {
                lastCollection = parts.now();
                own.collectGarbage();
            }
            lastEviction = state.get();
        }
        if (ready.size() == hosts().count()) {
            release();
        }
    }

    private void release() {
        if (awaited != null) {
            awaited.pin.close();
            awaited = null;
        }
    }

    private Stream<Friend> hosts() {
        return circle
                .layout()
                .onSeparateDisks(
                        parts.friends().hosts().stream().filter(this::isSound).toList())
                .stream();
    }

    private boolean isSound(Friend host) {
        Standing standing = circle.standing(host);
        return standing.reach() == Standing.Reach.ANSWERS
                && !standing.isRefusing()
                && standing.audits().failures() == 0
                && !circle.isAuditOld(host);
    }

    private boolean hasReached(Friend host, Head revision) {
        return circle.covered(host)
                .filter(head ->
                        head.tip().branch() == revision.tip().branch() && head.revision() >= revision.revision())
                .isPresent();
    }

    private void dropOldest(Awaited revision, List<Friend> hosts, long goal) {
        Clone own = parts.own();
        Iterator<Inventory.Placed> oldest = revision.inventory
                .oldest(BLOCKS_PER_WALK, placed -> isDroppable(placed) && survivesALoss(placed.spread(), hosts.size()))
                .iterator();
        while (oldest.hasNext() && own.usedBytes() > goal) {
            List<Inventory.Placed> batch = new ArrayList<>();
            for (long left = Math.min(BYTES_PER_CHALLENGE, own.usedBytes() - goal);
                    left > 0 && oldest.hasNext() && batch.size() < Challenge.MAX_IDS; ) {
                batch.add(oldest.next());
                left -= batch.get(batch.size() - 1).block().size();
            }
            List<Ref> safe = shown(batch, hosts, revision.placement);
            if (safe.isEmpty() || !revision.placement.equals(own.placement())) {
                return;
            }
            own.drops().drop(safe);
            lastReview = List.of();
        }
    }

    /** It waits for no more hosts than it takes, and does not ask one that has yet to answer for the last batch. */
    private List<Ref> shown(List<Inventory.Placed> batch, List<Friend> hosts, Placement placement) {
        Map<ObjectId, Integer> proofs = new ConcurrentHashMap<>();
        Predicate<Inventory.Placed> isSafe =
                placed -> proofs.getOrDefault(Kin.any(placed.block().id()), 0)
                        > placed.spread().of(placed.block()).needed();
        CompletableFuture<Boolean> enough = new CompletableFuture<>();
        CompletableFuture<?>[] calls = hosts.stream()
                .filter(host -> proving.add(host.owner()))
                .map(host -> CompletableFuture.runAsync(
                        () -> {
                            try {
                                shownBy(host, batch, placement).forEach(block -> proofs.merge(block, 1, Integer::sum));
                            } finally {
                                proving.remove(host.owner());
                            }
                            if (batch.stream().allMatch(isSafe)) {
                                enough.complete(true);
                            }
                        },
                        parts.executor()))
                .toArray(CompletableFuture<?>[]::new);
        Patience.await(
                CompletableFuture.anyOf(enough, CompletableFuture.allOf(calls)), proofs::size, Duration.ofMinutes(2));
        return batch.stream().filter(isSafe).map(Inventory.Placed::block).toList();
    }

    /** Challenges a host for its part of each block, and returns those that it has shown, by {@link Kin#any}. */
    private Set<ObjectId> shownBy(Friend host, List<Inventory.Placed> blocks, Placement placement) {
        Challenge challenge = Challenge.of(
                circle.covered(host).orElseThrow().root(),
                blocks.stream()
                        .flatMap(placed ->
                                Stream.ofNullable(placement.due(placed.block(), placed.spread(), host.owner())))
                        .map(Ref::id)
                        .toList(),
                parts.random());
        Proof theirs = circle.caller()
                .call(
                        Contact.of(host),
                        (peer, address) -> peer.replica(parts.self()).prove(challenge));
        return parts.own().expect(challenge).successes(challenge, theirs).stream()
                .map(Kin::any)
                .collect(Collectors.toSet());
    }
}
