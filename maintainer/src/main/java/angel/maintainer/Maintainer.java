package angel.maintainer;

import angel.base.Failure;
import angel.graph.clone.Clone;
import angel.graph.clone.ObjectSource;
import angel.keys.OwnerId;
import angel.peer.Address;
import angel.peer.Card;
import angel.peer.Contact;
import angel.peer.Greeting;
import angel.peer.Host;
import angel.peer.Letter;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Decides when other nodes are visited, letters written and the disk looked after. It has no timer: {@link #tick} is
 * called about once a second, and the work runs on the executor.
 */
public final class Maintainer implements Host.Greeter {
    private static final Duration HOUSEKEEPING_EVERY = Duration.ofSeconds(15);
    private static final Duration TELLING_EVERY = Duration.ofMinutes(2);

    private final Circle circle;
    private final Parts parts;
    private final Background background;
    private final Visits visits;
    private final Scrubber scrubber;
    private final FriendRemoval removal;
    private final Map<Clone, Housekeeping> housekeeping = new ConcurrentHashMap<>();
    private final AtomicBoolean keepingHouse = new AtomicBoolean();
    private final AtomicBoolean writing = new AtomicBoolean();
    private final AtomicBoolean telling = new AtomicBoolean();
    private volatile @Nullable Instant lastTelling;
    private volatile Instant lastHousekeeping;
    private volatile boolean running = true;

    public Maintainer(Circle circle) {
        this.circle = circle;
        this.parts = circle.parts();
        this.background = new Background("Background work", parts.executor(), () -> running);
        this.visits = new Visits(circle, () -> running);
        this.scrubber = new Scrubber(parts);
        this.removal = new FriendRemoval(circle);
        this.lastHousekeeping = parts.now();
    }

    /** Starts whatever is due. */
    public void tick() {
        circle.standings().forgetTimesAhead(parts.now());
        background.startUnless(writing, circle.correspondence()::writeLetters);
        parts.roster().contacts().forEach(visits::visitIfDue);
        parts.friends()
                .all()
                .forEach(host -> circle.standing(host)
                        .watch(
                                circle.isCurrent(host) && circle.isVerified(host),
                                parts.own().wholeBytes(),
                                parts.now()));
        if (parts.hasPassed(HOUSEKEEPING_EVERY, lastHousekeeping)) {
            lastHousekeeping = parts.now();
            background.startUnless(keepingHouse, this::keepHouse);
        }
        if (parts.hasPassed(TELLING_EVERY, lastTelling)) {
            lastTelling = parts.now();
            background.startUnless(telling, removal::tellTheRest);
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
        return new Sync(circle, visits, revision, patient).run();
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
        visits.flush(grace);
    }

    /**
     * What a check found, in objects, here and at hosts.
     *
     * @param damaged all that were damaged or missing, the repaired ones included
     * @param tooSlow the nodes for which the check has stopped waiting
     */
    public record Findings(long damaged, long repaired, Set<OwnerId> tooSlow) {}

    /** Verifies every clone here and audits every host, by sample or, if {@code deep}, in full, and repairs what it can. */
    public Findings check(boolean deep) {
        return new Checkup(circle, visits, background).run(deep, Visits.STALL);
    }

    private void keepHouse() {
        Set<OwnerId> known =
                parts.roster().contacts().stream().map(Contact::owner).collect(Collectors.toSet());
        visits.keepOnly(known);
        removal.deleteWhatIsDue(background);
        circle.standings().keepOnly(known);
        housekeeping
                .keySet()
                .removeIf(clone -> parts.clones()
                        .ifOpen(clone.owner())
                        .filter(clone::equals)
                        .isEmpty());
        parts.forEachClone(background, clone -> {
            circle.holdings().lookAtPacks(clone);
            background.tolerate(() -> clone.obliterator().enforce(parts.roster().terms(clone.owner())));
            background.tolerate(() -> scrubber.step(clone));
            housekeeping
                    .computeIfAbsent(clone, key -> new Housekeeping(parts, clone))
                    .run();
        });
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
        visits.schedule(caller).calledBy(said, isBack, canBeDialled);
        return circle.correspondence().cardFor(caller, canBeDialled);
    }

    /** Has work in progress stop at its next batch, and starts no more. */
    public void stop() {
        running = false;
        circle.standings().save();
    }
}
