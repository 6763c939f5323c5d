package angel.maintainer;

import static java.util.Objects.requireNonNull;

import angel.base.Failure;
import angel.graph.clone.Clone;
import angel.graph.clone.Clones;
import angel.graph.clone.Coverage;
import angel.graph.clone.Inventory;
import angel.graph.clone.ObjectSource;
import angel.keys.OwnerId;
import angel.peer.Address;
import angel.peer.Card;
import angel.peer.Contact;
import angel.peer.Friend;
import angel.peer.Greeting;
import angel.peer.Host;
import angel.peer.Letter;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Decides when other nodes are visited, letters written and the disk looked after. It has no timer: {@link #tick} is
 * called about once a second, and the work runs on the executor.
 */
public final class Maintainer implements Host.Greeter {
    private static final Logger LOG = LoggerFactory.getLogger(Maintainer.class);
    private static final Duration HOUSEKEEPING_EVERY = Duration.ofSeconds(15);
    /** As long as a host may be silent while it reads for an audit or rebuilds its index. */
    private static final Duration STALL = Duration.ofMinutes(5);

    /** A failed audit and its repeat are two rounds that move nothing. */
    private static final int MAX_IDLE_ROUNDS = 3;

    private static final int MAX_VISITS_TO_STRANGERS = 8;

    private final Circle circle;
    private final Semaphore visitsToStrangers = new Semaphore(MAX_VISITS_TO_STRANGERS);
    private final Parts parts;
    private final Scrubber scrubber;
    private final Map<OwnerId, Schedule> schedules = new ConcurrentHashMap<>();
    private final Map<Clone, Housekeeping> housekeeping = new ConcurrentHashMap<>();
    private final AtomicBoolean keepingHouse = new AtomicBoolean();
    private final AtomicBoolean writing = new AtomicBoolean();
    private volatile Instant lastHousekeeping;
    private volatile boolean running = true;

    public Maintainer(Circle circle) {
        this.circle = circle;
        this.parts = circle.parts();
        this.scrubber = new Scrubber(parts);
        this.lastHousekeeping = parts.now();
    }

    /** Starts whatever is due. */
    public void tick() {
        inBackground(writing, circle.correspondence()::writeLetters);
        parts.roster().contacts().forEach(this::visitIfDue);
        parts.friends()
                .all()
                .forEach(host -> circle.standing(host)
                        .watch(
                                circle.isCurrent(host) && circle.isVerified(host),
                                parts.own().wholeBytes(),
                                parts.now()));
        if (parts.hasPassed(HOUSEKEEPING_EVERY, lastHousekeeping)) {
            lastHousekeeping = parts.now();
            inBackground(keepingHouse, this::keepHouse);
        }
    }

    private void inBackground(AtomicBoolean busy, Runnable work) {
        if (running && busy.compareAndSet(false, true)) {
            parts.executor().execute(() -> {
                try {
                    tolerate(work);
                } finally {
                    busy.set(false);
                }
            });
        }
    }

    private void tolerate(Runnable work) {
        try {
            work.run();
        } catch (Failure e) {
            if (running) {
                LOG.warn("Background work failed: {}", e.getMessage());
            }
        } catch (RuntimeException e) {
            LOG.error("Background work failed.", e);
        }
    }

    /**
     * Visits everyone now, with a quick audit of each host.
     *
     * @param patient whether to wait for hosts that cannot be dialled, for as long as they are getting somewhere
     * @return whether every host has just shown that it holds all of {@code revision}, or of a later one. For one that cannot be dialled, its word
     *     counts if no audit comes back in time
     */
    public boolean sync(long revision, boolean patient) {
        circle.receipts().review();
        Map<OwnerId, Long> heardBefore = new HashMap<>();
        parts.friends()
                .all()
                .forEach(friend ->
                        heardBefore.put(friend.owner(), circle.standing(friend).timesHeard()));
        visitAll(Auditor.Depth.GLANCE, STALL);
        return parts.friends().all().stream()
                .filter(Friend::isHost)
                .allMatch(host -> confirms(host, revision, heardBefore.getOrDefault(host.owner(), 0L), patient));
    }

    private boolean confirms(Friend host, long revision, long heardBefore, boolean patient) {
        Standing standing = circle.standing(host);
        long advances = standing.advances();
        Instant lastAdvance = parts.now();
        while (true) {
            if (standing.advances() > advances) {
                advances = standing.advances();
                lastAdvance = parts.now();
            }
            boolean indirect = standing.reach() == Standing.Reach.SILENT && standing.isHeard(parts.now());
            boolean holds = !standing.isRefusing()
                    && standing.audits().failures() == 0
                    && (indirect || (standing.reach() == Standing.Reach.ANSWERS && standing.timesHeard() > heardBefore))
                    && circle.covered(host)
                            .filter(head -> head.revision() >= revision)
                            .isPresent();
            boolean worthWaiting = patient
                    && indirect
                    && standing.holding().refusal().isEmpty()
                    && !(holds && circle.isVerified(host));
            if (!worthWaiting || parts.hasPassed(STALL, lastAdvance) || !standing.awaitChange()) {
                return holds;
            }
        }
    }

    /**
     * Returns only when every host has had its chance to supply what the own clone lacks, and has nothing more.
     *
     * @param patient whether hosts that cannot be dialled may be waited for
     * @throws Failure if that cannot be known of some host
     */
    public void exhaustHosts(boolean patient) {
        new Exhaustion(circle, patient).run();
    }

    /** Gives the last revision a short chance to reach friends, before the node stops. */
    public void flush(Duration grace) {
        List<CompletableFuture<Visit.Next>> visits = parts.friends().all().stream()
                .filter(host -> host.isHost()
                        && !circle.isCurrent(host)
                        && circle.standing(host).reach() == Standing.Reach.ANSWERS)
                .map(host -> demand(Contact.of(host), Auditor.Depth.WHEN_DUE))
                .toList();
        Patience.await(CompletableFuture.allOf(visits.toArray(CompletableFuture<?>[]::new)), () -> 0, grace);
    }

    /**
     * What a check found, in objects, here and at hosts.
     *
     * @param damaged all that were damaged or missing, the repaired ones included
     */
    public record Findings(long damaged, long repaired) {}

    /** Verifies every clone here and audits every host, by sample or, if {@code deep}, in full, and repairs what it can. */
    public Findings check(boolean deep) {
        long mendedBefore = mendedHere();
        List<LongSupplier> mendedAtHosts = parts.friends().all().stream()
                .map(circle::standing)
                .map(Maintainer::mendedFromNowOn)
                .toList();
        // Not in the tolerant way, or a check that could not read would say that it found no damage.
        owners().map(parts.clones()::of).forEach(clone -> {
            clone.verifyPacks();
            if (deep) {
                clone.scrubAll();
            } else {
                inventory(clone).ifPresent(inventory -> clone.fetch(inventory.sample(parts.random()), object -> {}));
            }
        });
        // Repairs first, since an audit judges only what this node has and the host claims.
        visitAll(Auditor.Depth.GLANCE, STALL);
        visitAll(deep ? Auditor.Depth.EVERYTHING : Auditor.Depth.SAMPLE, Duration.ofDays(1));
        AtomicLong left = new AtomicLong(parts.friends().all().stream()
                .mapToLong(friend -> circle.standing(friend).audits().failures())
                .sum());
        forEachClone(clone -> inventory(clone).ifPresent(inventory -> left.addAndGet(inventory.forEach(ref -> {}))));
        long repaired = mendedHere()
                - mendedBefore
                + mendedAtHosts.stream().mapToLong(LongSupplier::getAsLong).sum();
        return new Findings(repaired + left.get(), repaired);
    }

    /** Of the revision that should be whole here: the owner's own, or the last that a friend's clone had whole. */
    private Optional<Inventory> inventory(Clone clone) {
        return clone.heads().stream()
                .filter(head -> clone.owner().equals(parts.self()) || head.reached() == Coverage.WHOLE)
                .findFirst()
                .flatMap(head -> clone.inventory(head.root()));
    }

    private static LongSupplier mendedFromNowOn(Standing host) {
        long sent = host.repaired();
        long wrong = host.foundWrong();
        return () -> Math.max(
                host.repaired() - sent,
                host.foundWrong() - wrong - host.audits().failures());
    }

    private long mendedHere() {
        AtomicLong total = new AtomicLong();
        forEachClone(clone -> total.addAndGet(clone.mended()));
        return total.get();
    }

    /** Returns when there is nothing left that a visit could do, or nothing has moved for {@code patience}. */
    private void visitAll(Auditor.Depth depth, Duration patience) {
        // Other hosts of friends matter only where a clone here needs them, and may take long not to answer.
        List<Contact> unfinished = parts.roster().contacts().stream()
                .filter(contact -> parts.friends().find(contact.owner()).isPresent()
                        || parts.roster().sharedWith(contact.owner()).stream()
                                .map(circle.holdings()::orNothing)
                                .anyMatch(Plan::isDamaged))
                .toList();
        int idleRounds = 0;
        for (Auditor.Depth now = depth;
                running && !unfinished.isEmpty() && idleRounds < MAX_IDLE_ROUNDS;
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
                    CompletableFuture.allOf(visits.values().toArray(CompletableFuture<?>[]::new)), moved, patience);
            idleRounds += moved.getAsLong() > before ? 0 : 1;
            // What one has supplied, another may have been waiting for, and audits wait for all of it.
            boolean again =
                    (moved.getAsLong() > before && circle.ownHeads().stream().anyMatch(head -> !head.isWhole()))
                            || (!wasWhole && circle.isWholeAtHome());
            unfinished = visits.keySet().stream()
                    .filter(contact -> requireNonNull(visits.get(contact)).isDone())
                    .filter(contact ->
                            again || requireNonNull(visits.get(contact)).join() == Visit.Next.AT_ONCE)
                    .toList();
        }
    }

    private CompletableFuture<Visit.Next> demand(Contact contact, Auditor.Depth depth) {
        CompletableFuture<Visit.Next> outcome = schedule(contact.owner()).demand(depth);
        visitIfDue(contact);
        return outcome;
    }

    /** Other hosts are named by friends, who must not be able to use up this node's threads that way. */
    private void visitIfDue(Contact contact) {
        boolean isStranger = parts.friends().find(contact.owner()).isEmpty();
        if (!running || (isStranger && !visitsToStrangers.tryAcquire())) {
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
            next = contact.map(current -> new Visit(circle, current, depth, () -> running).run())
                    .orElse(next);
        } catch (RuntimeException e) {
            if (running) {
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

    private void keepHouse() {
        Set<OwnerId> known =
                parts.roster().contacts().stream().map(Contact::owner).collect(Collectors.toSet());
        schedules.keySet().retainAll(known);
        // In case a crash, or a transfer that was under way, has left something of theirs.
        parts.friends().removed().stream()
                .filter(owner -> Clones.isIn(parts.disk(), parts.home(), owner))
                .forEach(owner -> tolerate(() -> parts.clones().delete(owner)));
        circle.standings().keepOnly(known);
        housekeeping
                .keySet()
                .removeIf(clone -> parts.clones()
                        .ifOpen(clone.owner())
                        .filter(clone::equals)
                        .isEmpty());
        forEachClone(clone -> {
            circle.holdings().lookAtPacks(clone);
            tolerate(() -> clone.obliterator().enforce(parts.roster().terms(clone.owner())));
            tolerate(() -> scrubber.step(clone));
            housekeeping
                    .computeIfAbsent(clone, key -> new Housekeeping(parts, clone))
                    .run();
        });
    }

    private void forEachClone(Consumer<Clone> work) {
        owners().forEach(owner -> tolerate(() -> work.accept(parts.clones().of(owner))));
    }

    private Stream<OwnerId> owners() {
        return Stream.concat(
                Stream.of(parts.self()), parts.friends().people().stream().map(Friend::owner));
    }

    private Schedule schedule(OwnerId node) {
        return schedules.computeIfAbsent(node, owner -> new Schedule());
    }

    @Override
    public ObjectSource supply(Clone clone) {
        return circle.supply(clone);
    }

    @Override
    public void read(List<Letter> letters) {
        circle.correspondence().read(letters);
    }

    @Override
    public Card answer(Greeting greeting, Address origin) {
        OwnerId caller = greeting.sender().owner();
        Standing standing = circle.standings().of(caller);
        boolean isBack = !standing.isInTouch(parts.now()) || standing.isRefusing();
        circle.correspondence().heard(greeting, origin);
        standing.called(origin);
        boolean canBeDialled = standing.reach() != Standing.Reach.SILENT;
        List<Object> said = List.of(
                greeting.card().quota(),
                greeting.card().holdings().values().stream()
                        .map(held -> List.of(held.bare().heads(), held.orders()))
                        .toList());
        schedule(caller).calledBy(said, isBack, canBeDialled);
        return circle.correspondence().cardFor(caller, canBeDialled);
    }

    /** Has work in progress stop at its next batch, and starts no more. */
    public void stop() {
        running = false;
        circle.standings().save();
    }
}
