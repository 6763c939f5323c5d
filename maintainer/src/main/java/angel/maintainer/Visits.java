package angel.maintainer;

import static java.util.Objects.requireNonNull;

import angel.graph.clone.Clone;
import angel.keys.OwnerId;
import angel.peer.Contact;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Semaphore;
import java.util.function.BooleanSupplier;
import java.util.function.LongSupplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Starts each {@link Visit} when it is due or demanded, on a thread of its own. */
final class Visits {
    /** As long as a host may be silent while it reads for an audit or rebuilds its index. */
    static final Duration STALL = Duration.ofMinutes(5);

    private static final Logger LOG = LoggerFactory.getLogger(Visits.class);

    /** A failed audit and its repeat are two rounds that move nothing. */
    private static final int MAX_IDLE_ROUNDS = 3;

    /** In {@link #STALL} the lowest rate limit lets over four times this through. A trickle below it counts as a stall. */
    private static final long LEAST_PROGRESS_BYTES = 1 << 20;

    private static final int MAX_VISITS_TO_STRANGERS = 8;

    private final Circle circle;
    private final Parts parts;
    private final BooleanSupplier isRunning;
    private final Semaphore visitsToStrangers = new Semaphore(MAX_VISITS_TO_STRANGERS);
    private final Map<OwnerId, Schedule> schedules = new ConcurrentHashMap<>();

    Visits(Circle circle, BooleanSupplier isRunning) {
        this.circle = circle;
        this.parts = circle.parts();
        this.isRunning = isRunning;
    }

    /** Visits the hosts that answer and are behind, and waits no longer than {@code grace}. */
    void flush(Duration grace) {
        List<CompletableFuture<Visit.Next>> visits = parts.friends().all().stream()
                .filter(host -> host.isHost()
                        && !circle.isCurrent(host)
                        && circle.standing(host).reach() == Standing.Reach.ANSWERS)
                .map(host -> demand(Contact.of(host), Auditor.Depth.WHEN_DUE))
                .toList();
        Patience.await(CompletableFuture.allOf(visits.toArray(CompletableFuture<?>[]::new)), () -> 0, grace);
    }

    /**
     * Returns when there is nothing left that a visit could do, or next to nothing has moved for {@code patience}.
     *
     * @param stalledBefore nodes that are not waited for again
     * @return those, and the nodes whose visits have not ended
     */
    Set<OwnerId> visitAll(Auditor.Depth depth, Duration patience, Set<OwnerId> stalledBefore) {
        Set<OwnerId> stalled = new HashSet<>(stalledBefore);
        // Other hosts of friends matter only where a clone here needs them, and may take long not to answer.
        List<Contact> unfinished = parts.roster().contacts().stream()
                .filter(contact -> !stalled.contains(contact.owner()))
                .filter(contact -> parts.friends().find(contact.owner()).isPresent()
                        || parts.roster().sharedWith(contact.owner()).stream()
                                .map(circle.holdings()::orNothing)
                                .anyMatch(Plan::isDamaged))
                .toList();
        int idleRounds = 0;
        for (Auditor.Depth now = depth;
                isRunning.getAsBoolean() && !unfinished.isEmpty() && idleRounds < MAX_IDLE_ROUNDS;
                now = Auditor.Depth.GLANCE) {
            boolean wasWhole = circle.isWholeAtHome();
            Map<Contact, CompletableFuture<Visit.Next>> visits = new LinkedHashMap<>();
            for (Contact contact : unfinished) {
                visits.put(contact, demand(contact, now));
            }
            LongSupplier moved = () -> visits.keySet().stream()
                    .mapToLong(contact -> circle.standings().of(contact.owner()).moved())
                    .sum();
            long before = moved.getAsLong();
            Patience.await(
                    CompletableFuture.allOf(visits.values().toArray(CompletableFuture<?>[]::new)),
                    () -> (moved.getAsLong() - before) / LEAST_PROGRESS_BYTES,
                    patience);
            visits.forEach((contact, visit) -> {
                if (!visit.isDone()) {
                    stalled.add(contact.owner());
                }
            });
            idleRounds += moved.getAsLong() > before ? 0 : 1;
            // What one has supplied, another may have been waiting for, and audits wait for all of it.
            boolean again =
                    (moved.getAsLong() > before && circle.ownHeads().stream().anyMatch(head -> !head.isWhole()))
                            || (!wasWhole && circle.isWholeAtHome());
            unfinished = visits.keySet().stream()
                    .filter(contact -> !stalled.contains(contact.owner()))
                    .filter(contact ->
                            again || requireNonNull(visits.get(contact)).join() == Visit.Next.AT_ONCE)
                    .toList();
        }
        return stalled;
    }

    private CompletableFuture<Visit.Next> demand(Contact contact, Auditor.Depth depth) {
        CompletableFuture<Visit.Next> outcome = schedule(contact.owner()).demand(depth);
        visitIfDue(contact);
        return outcome;
    }

    /** Other hosts are named by friends, who must not be able to use up this node's threads that way. */
    void visitIfDue(Contact contact) {
        boolean isStranger = parts.friends().find(contact.owner()).isEmpty();
        if (!isRunning.getAsBoolean() || (isStranger && !visitsToStrangers.tryAcquire())) {
            return;
        }
        Schedule schedule = schedule(contact.owner());
        Optional<Auditor.Depth> depth = schedule.begin(parts.now(), news(contact));
        Runnable release = () -> visitsToStrangers.release(isStranger ? 1 : 0);
        depth.ifPresentOrElse(
                asked -> parts.executor().execute(() -> {
                    try {
                        visit(contact, asked, schedule);
                    } finally {
                        release.run();
                    }
                }),
                release);
    }

    /** All on this side that is a reason to call when it changes. It is cheap, and waits for no clone. */
    private List<Object> news(Contact contact) {
        List<Object> news = new ArrayList<>(List.of(
                contact.addresses(),
                parts.targets().isThere(contact.owner()),
                parts.friends().find(contact.owner()).map(friend -> List.of(friend.quotaHere(), friend.hold())),
                circle.correspondence().dealtTo(contact.owner())));
        for (OwnerId owner : parts.roster().sharedWith(contact.owner())) {
            news.add(parts.clones().ifOpen(owner).map(Clone::version));
            news.add(!owner.equals(contact.owner()) && circle.holdings().hears(owner));
        }
        if (circle.standings().of(contact.owner()).reach() == Standing.Reach.ANSWERS) {
            news.add(parts.post().waitingFor(contact.owner()));
        }
        return news;
    }

    private void visit(Contact known, Auditor.Depth depth, Schedule schedule) {
        Optional<Contact> contact = parts.roster().contact(known.owner());
        Visit.Next next = Visit.Next.AFTER_BACKOFF;
        boolean again;
        try {
            next = contact.map(current -> new Visit(circle, current, depth, isRunning).run())
                    .orElse(next);
        } catch (RuntimeException e) {
            if (isRunning.getAsBoolean()) {
                LOG.error("A visit failed.", e);
                circle.standings()
                        .of(known.owner())
                        .setProblem("A visit failed through a fault in Angel; the log has the details.");
            }
        } finally {
            again = schedule.end(next, parts.now());
        }
        if (again) {
            visitIfDue(known);
        }
    }

    Schedule schedule(OwnerId node) {
        return schedules.computeIfAbsent(node, owner -> new Schedule());
    }

    void keepOnly(Set<OwnerId> known) {
        schedules.keySet().retainAll(known);
    }
}
