package angel.node;

import angel.base.Durations;
import angel.base.Failure;
import angel.graph.clone.Clone;
import angel.graph.clone.GraphObject;
import angel.graph.clone.ObjectSource;
import angel.graph.clone.Replica;
import angel.graph.tree.Tree;
import angel.keys.Envelope;
import angel.keys.OwnerId;
import angel.keys.Share;
import angel.keys.secret.EraKey;
import angel.maintainer.Circle;
import angel.maintainer.Standing;
import angel.peer.Friend;
import angel.peer.Unreachable;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** Once a week, opens a few files from each host's copy alone. An audit shows that bytes are there; this, that they are of use. */
final class Drills {
    private static final Duration EVERY = Duration.ofDays(7);
    private static final Duration PATIENCE = Duration.ofMinutes(10);
    private static final Duration RETRY = Duration.ofHours(1);
    private static final Duration RETRY_FAILED = Duration.ofMinutes(10);

    private final Tree tree;
    private final Clone own;
    private final Circle circle;
    private final InstantSource clock;
    private final Executor executor;
    private final Map<OwnerId, Instant> tried = new ConcurrentHashMap<>();

    Drills(Tree tree, Clone own, Circle circle, InstantSource clock, Executor executor) {
        this.tree = tree;
        this.own = own;
        this.circle = circle;
        this.clock = clock;
        this.executor = executor;
    }

    void startThoseDue() {
        Instant now = clock.instant();

        for (Friend host : ready()) {
            // Not in the first minutes after a start either, which are busy enough.
            Instant last = tried.computeIfAbsent(
                    host.owner(), owner -> now.minus(RETRY).plus(Duration.ofMinutes(5)));
            Standing standing = circle.standing(host);
            // The host does not count as a copy meanwhile, and may have been mended.
            if (standing.hasFailedDrill()
                    ? Durations.hasPassed(RETRY_FAILED, last, now)
                    : Durations.hasPassed(
                                    EVERY,
                                    Instant.ofEpochSecond(standing.audits().drilled()),
                                    now)
                            && Durations.hasPassed(RETRY, last, now)) {
                tried.put(host.owner(), now);
                executor.execute(() -> drill(host));
            }
        }
    }

    /** Waits for them, but not for a host that drags its answer out. */
    void runAllBut(Set<OwnerId> tooSlow) {
        CompletableFuture<?>[] drills = ready().stream()
                .filter(host -> !tooSlow.contains(host.owner()))
                .map(host -> CompletableFuture.runAsync(() -> drill(host), executor))
                .toArray(CompletableFuture<?>[]::new);
        CompletableFuture.allOf(drills)
                .completeOnTimeout(null, PATIENCE.toSeconds(), TimeUnit.SECONDS)
                .join();
    }

    private List<Friend> ready() {
        return circle.friends().all().stream()
                .filter(host -> circle.isCurrent(host) && circle.standing(host).reach() == Standing.Reach.ANSWERS)
                .toList();
    }

    private void drill(Friend host) {
        Envelope head = own.newest().orElseThrow();
        circle.drill(host, there -> {
            BooleanSupplier holds =
                    () -> there.heads().stream().anyMatch(held -> held.root().equals(head.root()));
            requireSharesJoin(host);
            try {
                return holds.getAsBoolean()
                        && tree.mending()
                                .drill(head.root(), own.placement(head.root()).isEverywhere() ? there : spread(there));
            } catch (Failure e) {
                // It may have moved on to a newer revision meanwhile.
                if (holds.getAsBoolean()) {
                    throw e;
                }
                return false;
            }
        });
    }

    /** Joins a host's key share with those that the others have shown, as a recovery would. */
    private void requireSharesJoin(Friend host) {
        EraKey key = tree.eras().key();
        List<Share> shares = Stream.concat(Stream.of(host), circle.friends().hosts().stream())
                .distinct()
                .flatMap(each -> circle.standing(each).shares().stream())
                .filter(share -> share.era().equals(key.era()))
                .limit(key.era().threshold())
                .toList();
        if (EraKey.join(own.owner(), key.era(), shares)
                .filter(joined -> !joined.isSameAs(key))
                .isPresent()) {
            throw new Failure("The key shares that hosts have shown do not give the key.");
        }
    }

    /** The host alone has the way to a file, and content comes from wherever it lies. What no host has just now is not this one's fault. */
    private ObjectSource spread(Replica there) {
        return (refs, sink) -> {
            if (!refs.get(0).kind().isContent()) {
                there.fetch(refs, sink);
                return;
            }
            AtomicBoolean found = new AtomicBoolean();
            Consumer<GraphObject> taking = object -> {
                found.set(true);
                sink.accept(object);
            };
            circle.hosts().fetch(refs.subList(0, 1), taking);
            if (!found.get()) {
                throw new Unreachable("The content is at other hosts.", null);
            }
        };
    }
}
