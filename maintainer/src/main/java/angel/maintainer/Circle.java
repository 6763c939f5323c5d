package angel.maintainer;

import angel.base.Failure;
import angel.graph.clone.Clone;
import angel.graph.clone.Head;
import angel.graph.clone.Lineage;
import angel.graph.clone.ObjectSource;
import angel.graph.clone.Replica;
import angel.keys.Envelope;
import angel.keys.Era;
import angel.keys.OwnerId;
import angel.keys.Share;
import angel.peer.Contact;
import angel.peer.Friend;
import angel.peer.Friends;
import angel.peer.Holding;
import angel.peer.RingRequest;
import angel.peer.Superseded;
import angel.peer.Unreachable;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** This node among the others: what is known of each, and the parts that deal with them. */
public final class Circle {
    /** A host whose last passed audit is older than this no longer counts as a copy. The same goes for the showing of a share. */
    public static final Duration TRUSTED_FOR = Duration.ofDays(7);

    private final Parts parts;
    private final Standings standings;
    private final CloneLists lists;
    private final Holdings holdings;
    private final Auditor auditor;
    private final Retirement retirement;
    private final Correspondence correspondence;
    private final Caller caller;
    private final Errands errands;
    private final Receipts receipts;
    private final Refill refill = new Refill(this);
    private final Map<Clone, Claims> claims = new ConcurrentHashMap<>();
    private volatile @Nullable OwnerId witness;

    public Circle(Parts parts) {
        this.parts = parts;
        standings = new Standings(parts);
        lists = new CloneLists(parts);
        holdings = new Holdings(parts, standings, lists);
        auditor = new Auditor(parts, standings);
        retirement = new Retirement(parts);
        receipts = new Receipts(parts, standings);
        correspondence = new Correspondence(parts, standings, holdings, lists, auditor, receipts);
        caller = new Caller(parts, standings, lists, correspondence);
        errands = new Errands(parts);
    }

    public Friends friends() {
        return parts.friends();
    }

    public Standing standing(Friend friend) {
        return standings.of(friend.owner());
    }

    public Receipts receipts() {
        return receipts;
    }

    /** Has each share handed to its holder, whenever the two meet directly. */
    public void deal(List<Share> shares) {
        correspondence.deal(shares);
    }

    /** The hosts that have lately shown their share of an era. */
    public List<Friend> shareholders(Era era) {
        return friends().all().stream()
                .filter(host -> standing(host).holdsShareOf(era)
                        && !standing(host).isRefusing()
                        && !isUnmetFor(TRUSTED_FOR, host))
                .toList();
    }

    /** Whether a friend has not been met directly for so long. */
    public boolean isUnmetFor(Duration span, Friend friend) {
        return parts.hasPassed(span, standing(friend).lastMet());
    }

    /** What a friend has stored here. */
    public Holding heldFor(Friend friend) {
        return friend.isTarget() ? Holding.NOTHING : holdings.orNothing(friend.owner());
    }

    /** The own clone: this machine's revision first, then any other branches that hosts have brought. */
    public List<Head> ownHeads() {
        return parts.own().heads();
    }

    public long ownBytes() {
        return parts.own().usedBytes();
    }

    /** The gaps in the packs of all clones here. */
    public long deadBytes() {
        return parts.clones().deadBytes();
    }

    /** Where a reader gets what the own clone lacks. */
    public ObjectSource hosts() {
        return fetcher();
    }

    Fetcher fetcher() {
        return new Fetcher(parts, standings, caller);
    }

    ObjectSource supply(Clone clone) {
        return clone.owner().equals(parts.self()) ? new Supply(parts, fetcher()) : clone;
    }

    public Layout layout() {
        return new Layout(this);
    }

    public Contracts contracts() {
        return new Contracts(this);
    }

    Refill refill() {
        return refill;
    }

    public RingRequest.Reply ring(Friend friend, RingRequest request) {
        return caller.call(Contact.of(friend), (peer, address) -> peer.ring(request));
    }

    public void meet(Friend friend) {
        caller.meet(Contact.of(friend));
    }

    /** Exchanges cards with every friend, to learn who can be called now. */
    public void meetAll() {
        Patience.await(
                CompletableFuture.allOf(friends().all().stream()
                        .map(friend -> CompletableFuture.runAsync(() -> meet(friend), parts.executor()))
                        .toArray(CompletableFuture<?>[]::new)),
                () -> 0,
                Duration.ofMinutes(5));
    }

    /** The newest revision that a host holds whole and that this machine's descends from, as far as it has said. */
    public Optional<Head> covered(Friend host) {
        Lineage lineage = parts.own().lineage();
        return standing(host).holding().heads().stream()
                .filter(head -> head.isWhole() && lineage.includes(head.tip()))
                .findFirst();
    }

    /** The time of the last change in that revision. */
    public Instant coveredUntil(Friend host) {
        return covered(host).map(head -> head.tip().instant()).orElse(Instant.EPOCH);
    }

    /** Whether a host says that it holds all of the newest revision. */
    public boolean isCurrent(Friend host) {
        Standing standing = standing(host);
        return !standing.isRefusing()
                && parts.own()
                        .newest()
                        .map(Envelope::root)
                        .filter(standing.holding()::hasWhole)
                        .isPresent();
    }

    /**
     * Whether a host has lately passed an audit of about as much as it holds now, and failed neither one nor a drill since. If it says that
     * it has the newest revision, it must have shown that too.
     */
    public boolean isVerified(Friend host) {
        Standing standing = standing(host);
        return standing.audits().failures() == 0
                && !standing.hasFailedDrill()
                && !auditor.isOutgrown(standing)
                && !isAuditOld(host)
                && parts.own()
                        .newest()
                        .map(Envelope::root)
                        .filter(standing.holding()::hasWhole)
                        .map(standing::hasShown)
                        .orElse(true);
    }

    public boolean isAuditOld(Friend host) {
        return parts.hasPassed(
                TRUSTED_FOR, Instant.ofEpochSecond(standing(host).audits().passed()));
    }

    /** Whether a host holds a root of this generation, and so takes none from an earlier one any more. */
    public boolean hasMetThisGeneration(Friend host) {
        return standing(host).holding().heads().stream()
                .anyMatch(head -> head.envelope().generation().equals(parts.generation()));
    }

    /** The branches that hosts' heads are on, which a revision must go on naming for them to make way for it, and those of orders. */
    public Set<Long> branchesAtHosts() {
        return Stream.concat(
                        friends().all().stream()
                                .flatMap(friend -> standing(friend).holding().heads().stream())
                                .map(head -> head.tip().branch()),
                        parts.own().obliterator().current().stream()
                                .map(order -> order.effect().branch()))
                .collect(Collectors.toSet());
    }

    /** A mutual friend through whom a friend is served, if there is no direct contact. */
    public Optional<Friend> carrier(Friend friend) {
        Instant now = parts.now();
        return standing(friend).isInTouch(now) || !standing(friend).isWriting(now)
                ? Optional.empty()
                : carriersTo(friend.owner()).stream().findFirst();
    }

    List<Friend> carriersTo(OwnerId owner) {
        return parts.roster().carriersTo(owner).stream()
                .filter(carrier -> standing(carrier).isInTouch(parts.now()))
                .toList();
    }

    /** A friend who has shown that a recovery on another machine has replaced this one. */
    public Optional<Friend> witnessOfReplacement() {
        return Optional.ofNullable(witness).flatMap(friends()::find);
    }

    /** Whether a friend has its files spread, so that this node has only a part of them. */
    public boolean isSpread(Friend friend) {
        return !parts.clones().of(friend.owner()).placement().isEverywhere();
    }

    /** Copies a friend's clone into a folder, from which they can recover. Returns what is there now. */
    public Holding export(Friend friend, Path folder) {
        return new Export(parts, holdings).write(friend.owner(), folder);
    }

    /** Takes what is of use here from a friend's disk. Returns what is here now. */
    public Holding importFrom(Friend friend, Path folder) {
        return new Import(parts, holdings).read(friend.owner(), folder);
    }

    /**
     * Lets {@code opening} try a host's clone, and records the outcome.
     *
     * @param opening returns false if it could not try, and throws if the clone does not open
     */
    public void drill(Friend host, Predicate<Replica> opening) {
        try {
            caller.withOwnClone(Contact.of(host), there -> {
                if (opening.test(there)) {
                    standing(host).drilled(null, parts.now());
                }
            });
        } catch (Unreachable | Superseded e) {
            // That says nothing about the clone.
        } catch (Failure e) {
            standing(host)
                    .drilled(
                            "Your files could not be opened from the copy at %s: run 'angel check --deep'."
                                    .formatted(host.name()),
                            parts.now());
        }
        standings.save();
    }

    void supersededAt(OwnerId friend) {
        witness = friend;
    }

    Claims claims(Clone clone) {
        return claims.computeIfAbsent(clone, Claims::new);
    }

    void forgetClaims(OwnerId owner) {
        claims.keySet().removeIf(clone -> clone.owner().equals(owner));
    }

    Parts parts() {
        return parts;
    }

    Standings standings() {
        return standings;
    }

    CloneLists lists() {
        return lists;
    }

    Holdings holdings() {
        return holdings;
    }

    Retirement retirement() {
        return retirement;
    }

    Auditor auditor() {
        return auditor;
    }

    Correspondence correspondence() {
        return correspondence;
    }

    Caller caller() {
        return caller;
    }

    Errands errands() {
        return errands;
    }

    /** Whether all of the owner's own revision is on this machine. */
    public boolean isWholeAtHome() {
        return ownHeads().stream().limit(1).allMatch(Head::isWhole);
    }
}
