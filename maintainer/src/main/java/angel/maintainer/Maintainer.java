package angel.maintainer;

import angel.base.Failure;
import angel.graph.clone.Clone;
import angel.keys.Envelope;
import angel.keys.OwnerId;
import angel.peer.Card;
import angel.peer.Friend;
import angel.peer.Host;
import java.time.Duration;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Decides when friends are visited and space is freed. It has no timer: {@link #tick} is called about once a second,
 * and the work runs on the executor.
 */
public final class Maintainer implements Host.Greeter {
    private static final Logger LOG = LoggerFactory.getLogger(Maintainer.class);
    private static final Duration HOUSEKEEPING_EVERY = Duration.ofSeconds(15);

    private final Circle circle;
    private final Executor executor;
    private final Map<OwnerId, Schedule> schedules = new ConcurrentHashMap<>();
    private final Map<OwnerId, Housekeeping> housekeeping = new ConcurrentHashMap<>();
    private final AtomicBoolean keepingHouse = new AtomicBoolean();
    private volatile Instant lastHousekeeping;
    private volatile boolean running = true;

    public Maintainer(Circle circle, Executor executor) {
        this.circle = circle;
        this.executor = executor;
        this.lastHousekeeping = circle.now();
    }

    /** Starts whatever is due. */
    public void tick() {
        circle.friends().all().forEach(this::visitIfDue);
        Instant now = circle.now();
        if (Duration.between(lastHousekeeping, now).abs().compareTo(HOUSEKEEPING_EVERY) >= 0
                && keepingHouse.compareAndSet(false, true)) {
            lastHousekeeping = now;
            executor.execute(this::keepHouse);
        }
    }

    /** Visits every friend now, and returns when there is nothing left that a visit could do. */
    public void visitAll() {
        List<Friend> unfinished = circle.friends().all();
        while (running && !unfinished.isEmpty()) {
            Map<Friend, CompletableFuture<Visit.Next>> visits = new LinkedHashMap<>();
            for (Friend friend : unfinished) {
                visits.put(friend, schedule(friend).demand());
                visitIfDue(friend);
            }
            unfinished = visits.entrySet().stream()
                    .filter(visit -> visit.getValue().join() == Visit.Next.AT_ONCE)
                    .map(Map.Entry::getKey)
                    .toList();
        }
    }

    private void visitIfDue(Friend friend) {
        Schedule schedule = schedule(friend);
        if (running
                && schedule.begin(
                        circle.now(), circle.own().newest().map(Envelope::root).orElse(null))) {
            executor.execute(() -> visit(friend.owner(), schedule));
        }
    }

    private void visit(OwnerId owner, Schedule schedule) {
        Optional<Friend> friend = circle.friends().find(owner);
        Visit.Next next = Visit.Next.AFTER_BACKOFF;
        try {
            next = friend.map(new Visit(circle, owner, () -> running)::run).orElse(next);
        } catch (RuntimeException e) {
            if (running) {
                LOG.error("A visit failed.", e);
                circle.standings()
                        .update(
                                owner,
                                standing -> standing.withProblem(
                                        "A visit failed through a fault in Angel; the log has the details."));
            }
        } finally {
            schedule.end(next, circle.now());
        }
        // One may have been demanded meanwhile.
        friend.ifPresent(this::visitIfDue);
    }

    private void keepHouse() {
        try {
            Stream.concat(
                            Stream.of(circle.own()),
                            circle.friends().all().stream().map(circle::cloneOf))
                    .forEach(this::keepHouse);
        } finally {
            keepingHouse.set(false);
        }
    }

    private void keepHouse(Clone clone) {
        try {
            housekeeping
                    .computeIfAbsent(clone.owner(), owner -> new Housekeeping(clone, circle.now()))
                    .run(circle.now());
        } catch (Failure e) {
            if (running) {
                LOG.warn("Space was not freed: {}", e.getMessage());
            }
        }
    }

    private Schedule schedule(Friend friend) {
        return schedules.computeIfAbsent(friend.owner(), owner -> new Schedule());
    }

    @Override
    public Card cardFor(Friend friend) {
        return circle.cardFor(friend, circle.standing(friend).reach() != Standing.Reach.SILENT);
    }

    @Override
    public void calledBy(Friend friend, Card card) {
        Standing before = circle.standing(friend);
        circle.standings().heard(friend.owner(), card, circle.now());
        // A friend that is back, or that has lost what it held, should not have to wait for the next routine visit.
        if (!before.isInTouch(circle.now())
                || (before.reach() == Standing.Reach.ANSWERS
                        && !before.holding().equals(card.holding()))) {
            schedule(friend).tryAgainNow();
        }
    }

    /** Has work in progress stop at its next batch, and starts no more. */
    public void stop() {
        running = false;
        circle.standings().save();
    }
}
