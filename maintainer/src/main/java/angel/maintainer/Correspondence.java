package angel.maintainer;

import angel.base.Failure;
import angel.graph.clone.Challenge;
import angel.graph.clone.Proof;
import angel.keys.OwnerId;
import angel.keys.Share;
import angel.peer.Address;
import angel.peer.Card;
import angel.peer.FormerFriends;
import angel.peer.Friend;
import angel.peer.Greeting;
import angel.peer.Holding;
import angel.peer.Inquiry;
import angel.peer.Invitations;
import angel.peer.Letter;
import angel.peer.Mail;
import angel.peer.Notice;
import angel.peer.Offer;
import angel.peer.Report;
import angel.peer.Sighting;
import java.time.Duration;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Writes this node's cards and letters, and takes in those of others, whichever side has called. */
final class Correspondence {
    private static final Logger LOG = LoggerFactory.getLogger(Correspondence.class);

    private final Parts parts;
    private final Standings standings;
    private final Holdings holdings;
    private final CloneLists lists;
    private final Auditor auditor;
    private final Receipts receipts;
    private final Undertaker undertaker;
    private final Set<OwnerId> proving = ConcurrentHashMap.newKeySet();
    private final Map<OwnerId, Letter> toProve = new ConcurrentHashMap<>();
    private volatile List<Share> dealt = List.of();

    Correspondence(
            Parts parts, Standings standings, Holdings holdings, CloneLists lists, Auditor auditor, Receipts receipts) {
        this.receipts = receipts;
        this.undertaker = new Undertaker(parts);
        this.parts = parts;
        this.standings = standings;
        this.holdings = holdings;
        this.lists = lists;
        this.auditor = auditor;
    }

    void deal(List<Share> shares) {
        dealt = shares;
    }

    List<Share> dealtTo(OwnerId host) {
        return dealt.stream().filter(share -> share.holder().equals(host)).toList();
    }

    Card cardFor(OwnerId peer, boolean callsYou) {
        undertaker.answerNow(peer);
        // First, so that a card with a later stamp knows of all that had happened before this one was begun.
        long stamp = parts.post().stamp();
        Map<OwnerId, Holding> held = new LinkedHashMap<>();
        parts.roster().sharedWith(peer).forEach(owner -> held.put(owner, holdings.orNothing(owner)));
        Optional<FormerFriends.Entry> former = parts.friends().former().find(peer);
        former.ifPresent(entry -> held.put(peer, holdingFor(entry)));
        Profile me = parts.profile().get();
        parts.post().announce(me.addresses());
        Optional<Friend> friend = parts.friends().find(peer);
        return new Card(
                me.name(),
                me.addresses(),
                me.port(),
                friend.or(() -> former.map(FormerFriends.Entry::friend))
                        .map(Friend::quotaHere)
                        .orElse(0L),
                friend.map(Friend::hold).orElse(Duration.ZERO),
                callsYou,
                stamp,
                held,
                Stream.concat(
                                dealtTo(peer).stream(),
                                friend.stream().flatMap(known -> undertaker.sharesOf(peer).stream()))
                        .toList(),
                parts.post().mailFor(peer));
    }

    /**
     * What a former friend is told: no revision, and why. It comes with the quota that they had, so that their node goes on
     * listing this one as a host. Their erasures then wait for it, their syncs fail, and their recoveries find the kept copy.
     */
    private static Holding holdingFor(FormerFriends.Entry former) {
        return Holding.empty(false, former.explanation());
    }

    /** For one who is not a friend yet. */
    Card introduction(long quota) {
        Profile me = parts.profile().get();
        return new Card(
                me.name(),
                me.addresses(),
                me.port(),
                quota,
                Duration.ZERO,
                true,
                parts.post().stamp(),
                Map.of(),
                List.of(),
                Mail.NONE);
    }

    /** Takes a card. {@code origin} is where its sender called from, if it did. */
    void heard(Greeting greeting, @Nullable Address origin) {
        OwnerId peer = greeting.sender().owner();
        if (origin != null && standings.of(peer).hasOvertaken(greeting)) {
            return;
        }
        Card card = greeting.card();
        List<Address> addresses = Stream.concat(Stream.ofNullable(origin), card.addresses().stream())
                .toList();
        parts.friends()
                .update(
                        peer,
                        friend ->
                                friend.announcing(greeting.sender(), addresses).granting(card.quota()));
        parts.post().heldBy(peer, card.mail());
        undertaker.heard(peer, card.hold(), card.shares());
        standings.of(peer).heard(greeting, parts.self(), parts.now());
        standings.save();
        for (OwnerId owner : parts.roster().sharedWith(peer)) {
            lists.complete(owner, card.holding(owner).sightings());
            if (origin != null && origin.port() != 0 && !owner.equals(peer)) {
                lists.saw(owner, peer, verdict(card.holding(owner)), origin);
            }
        }
    }

    static Sighting.Verdict verdict(Holding holding) {
        return holding.whole().isPresent() ? Sighting.Verdict.GOOD : Sighting.Verdict.BAD;
    }

    void read(List<Letter> letters) {
        letters.forEach(letter -> tolerate(() -> befriendIfInvited(letter)));
        parts.post().receive(letters).forEach(letter -> tolerate(() -> read(letter)));
    }

    // A bad letter is its writer's fault, not its carrier's.
    private static void tolerate(Runnable reading) {
        try {
            reading.run();
        } catch (Failure e) {
            LOG.info("A letter was passed over: {}", e.getMessage());
        }
    }

    private void befriendIfInvited(Letter letter) {
        OwnerId writer = letter.sender().owner();
        if (letter.kind() == Letter.Kind.REPORT
                && letter.postmark().box().to().equals(parts.self())
                && !writer.equals(parts.self())) {
            Report report = Report.in(letter);
            Optional<Offer> offer = report.pass().isEmpty()
                    ? parts.invitations().settle(writer)
                    : parts.invitations().redeem(writer, report.pass());
            offer.ifPresent(granted -> parts.friends().add(letter.sender(), report.name(), granted));
        }
    }

    private void read(Letter letter) {
        OwnerId writer = letter.sender().owner();
        switch (letter.kind()) {
            case NOTICE ->
                parts.friends()
                        .update(
                                writer,
                                friend -> friend.announcing(
                                        letter.sender(), Notice.in(letter).addresses()));
            case REPORT -> {
                Report report = Report.in(letter);
                if (standings.of(writer).read(letter, report, parts.now())) {
                    parts.friends()
                            .update(
                                    writer,
                                    friend -> friend.announcing(letter.sender(), List.of())
                                            .granting(report.quota()));
                    standings.save();
                    undertaker.heard(writer, report.hold(), List.of());
                }
            }
            case CHALLENGE -> {
                toProve.put(writer, letter);
                // One at a time for each friend, and never while the carrier waits.
                if (proving.add(writer)) {
                    parts.executor().execute(() -> prove(writer));
                }
            }
            case PROOF -> auditor.judge(writer, Proof.parse(letter.body()));
            case ANSWER -> receipts.take(writer, Inquiry.Answer.in(letter));
            case INQUIRY, RECEIPT, PLACED -> {
                // These stay in the post, where they are looked up as things move on.
            }
        }
    }

    private void prove(OwnerId owner) {
        try {
            for (Letter letter = toProve.remove(owner); letter != null; letter = toProve.remove(owner)) {
                Proof proof = parts.clones()
                        .of(owner)
                        .replica(parts.roster().terms(owner))
                        .prove(Challenge.parse(letter.body()));
                parts.post().write(owner, Letter.Kind.PROOF, proof.toBytes());
            }
        } catch (Failure e) {
            LOG.info("A challenge was not answered: {}", e.getMessage());
        } finally {
            proving.remove(owner);
        }
    }

    /** Writes to the friends who are out of direct touch, and challenges the hosts that cannot be dialled. */
    void writeLetters() {
        receipts.review();
        parts.friends().all().forEach(friend -> undertaker.answer(friend.owner()));
        Set<OwnerId> awaited = new HashSet<>();
        for (Invitations.Accepted invitation : parts.invitations().accepted()) {
            awaited.add(invitation.owner());
            report(invitation.owner(), invitation.offer().quota(), Holding.NOTHING, invitation.pass());
        }
        for (Friend friend : parts.friends().all()) {
            Standing standing = standings.of(friend.owner());
            if (awaited.contains(friend.owner())) {
                continue;
            } else if (standing.isInTouch(parts.now())
                    || parts.roster().carriersTo(friend.owner()).isEmpty()) {
                parts.post().withdraw(friend.owner(), Letter.Kind.REPORT);
            } else {
                report(
                        friend.owner(),
                        friend.quotaHere(),
                        holdings.orNothing(friend.owner()).bare(),
                        "");
            }
            if (friend.isHost() && standing.reach() == Standing.Reach.SILENT && standing.isHeard(parts.now())) {
                auditor.challengeByLetter(friend.owner());
            }
        }
        for (FormerFriends.Entry former : parts.friends().former().all()) {
            OwnerId owner = former.friend().owner();
            if (!former.told() && !parts.roster().carriersTo(owner).isEmpty() && !awaited.contains(owner)) {
                report(owner, former.friend().quotaHere(), holdingFor(former), "");
            } else if (!awaited.contains(owner)) {
                parts.post().withdraw(owner, Letter.Kind.REPORT);
            }
        }
    }

    private void report(OwnerId to, long quota, Holding holding, String pass) {
        Report report = new Report(
                parts.profile().get().name(),
                quota,
                parts.friends().find(to).map(Friend::hold).orElse(Duration.ZERO),
                holding,
                pass,
                parts.now().getEpochSecond() / 60);
        parts.post().write(to, Letter.Kind.REPORT, report.toBytes());
    }
}
