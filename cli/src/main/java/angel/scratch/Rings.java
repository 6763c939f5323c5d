package angel.scratch;

import angel.base.Durations;
import angel.graph.clone.Clone;
import angel.keys.OwnerId;
import angel.maintainer.Patience;
import angel.maintainer.Standing;
import angel.peer.Friend;
import angel.peer.RingRequest;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/** The friends who offer a ring, each with its seat in the code. */
final class Rings {
    static final int MAX_HOSTS = 8;
    private static final Duration ASK_EVERY = Duration.ofMinutes(10);
    private static final Duration STALL = Duration.ofMinutes(1);

    private final Parcels parcels;
    private final Clone own;
    private final InstantSource clock;
    private final Executor executor;
    private final Map<OwnerId, RingHost> hosts = new ConcurrentHashMap<>();
    private final Map<OwnerId, Instant> asked = new ConcurrentHashMap<>();
    private final Map<OwnerId, CompletableFuture<Void>> calls = new HashMap<>();

    Rings(Parcels parcels, Clone own, InstantSource clock, Executor executor, Map<String, RingHost.Saved> saved) {
        this.parcels = parcels;
        this.own = own;
        this.clock = clock;
        this.executor = executor;
        saved.forEach((host, known) -> hosts.put(OwnerId.parse(host), new RingHost(known, parcels, own, clock)));
    }

    Map<String, RingHost.Saved> saved() {
        Map<String, RingHost.Saved> saved = new TreeMap<>();
        hosts.forEach((owner, host) -> saved.put(owner.hex(), host.saved()));
        return saved;
    }

    Map<Friend, RingHost> all() {
        Map<Friend, RingHost> all = new LinkedHashMap<>();
        parcels.circle()
                .friends()
                .people()
                .forEach(friend -> Optional.ofNullable(hosts.get(friend.owner()))
                        .filter(host -> host.saved().capacity() > 0)
                        .ifPresent(host -> all.put(friend, host)));
        return all;
    }

    /** Half of them, so that as many again can be lost. */
    int needed() {
        return Math.max(1, (all().size() + 1) / 2);
    }

    boolean answers(Friend friend) {
        return parcels.circle().standing(friend).reach() == Standing.Reach.ANSWERS;
    }

    /** Asks the friends who had none, and brings the others up to date. */
    CompletableFuture<Void> attend(List<Shelf> shelves, boolean insists) {
        hosts.keySet().retainAll(all().keySet().stream().map(Friend::owner).toList());
        return withEach(insists, friend -> {
            RingHost host = hosts.get(friend.owner());
            if (host != null) {
                host.attend(friend, shelves, insists);
            } else if (insists
                    || Durations.hasPassed(
                            ASK_EVERY, asked.getOrDefault(friend.owner(), Instant.EPOCH), clock.instant())) {
                asked.put(friend.owner(), clock.instant());
                seat(friend, parcels.circle().ring(friend, RingRequest.NOTHING));
            }
        });
    }

    private void seat(Friend friend, RingRequest.Reply reply) {
        synchronized (hosts) {
            IntStream.range(0, MAX_HOSTS)
                    .filter(seat -> reply.capacity() > 0
                            && hosts.values().stream()
                                    .noneMatch(host -> host.saved().seat() == seat))
                    .findFirst()
                    .ifPresent(seat ->
                            hosts.put(friend.owner(), new RingHost(RingHost.first(seat, reply), parcels, own, clock)));
        }
    }

    /** Each friend on a thread of its own, so that a slow one lets nothing expire at the others. */
    private CompletableFuture<Void> withEach(boolean evenIfBusy, Consumer<Friend> work) {
        calls.values().removeIf(CompletableFuture::isDone);
        parcels.circle().friends().people().stream()
                .filter(this::answers)
                .filter(friend -> evenIfBusy || !calls.containsKey(friend.owner()))
                .forEach(friend -> calls.put(
                        friend.owner(),
                        calls.getOrDefault(friend.owner(), CompletableFuture.completedFuture(null))
                                .thenRunAsync(() -> work.accept(friend), executor)
                                .exceptionally(e -> null)));
        return CompletableFuture.allOf(calls.values().toArray(CompletableFuture<?>[]::new));
    }

    /** For as long as anything is being written. */
    void await(CompletableFuture<Void> work) {
        Patience.await(work, () -> saved().hashCode(), STALL);
    }
}
