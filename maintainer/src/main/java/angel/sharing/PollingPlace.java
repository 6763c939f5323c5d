package angel.sharing;

import static java.util.Objects.requireNonNull;

import angel.base.Decoder;
import angel.base.Encoder;
import angel.base.Malformed;
import angel.election.Bid;
import angel.election.Candidate;
import angel.election.Fellows;
import angel.election.Mediator;
import angel.graph.clone.Challenge;
import angel.graph.clone.Refusal;
import angel.graph.share.Brand;
import angel.graph.share.Edition;
import angel.graph.share.ShareId;
import angel.keys.Generation;
import angel.keys.ObjectId;
import angel.keys.OwnerId;
import angel.peer.Contact;
import angel.peer.Friend;
import angel.peer.Lender;
import java.net.InetAddress;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

/** Answers the messages of elections: as a step of others' walks, as their mediator, and as a keeper. Thread-safe. */
final class PollingPlace {
    private final Grounds grounds;
    private final Directory directory;
    private final Holders holders;
    private final Keeping keeping;
    private final Mediator<OwnerId, ObjectId> mediator;

    /** Anyone may ask for a proof, so all of them together get one core. */
    private final Object proving = new Object();

    /** Only these are named to strangers. */
    private final Set<OwnerId> friendsTakingPart = ConcurrentHashMap.newKeySet();

    PollingPlace(Grounds grounds, Directory directory, Holders holders, Keeping keeping) {
        this.grounds = grounds;
        this.directory = directory;
        this.holders = holders;
        this.keeping = keeping;
        this.mediator = new Mediator<>(Keeping::ticket, grounds.clock());
    }

    boolean takesPart() {
        return openShares().findAny().isPresent();
    }

    private Stream<ShareId> openShares() {
        return grounds.keyholder().interests().entrySet().stream()
                .filter(each -> each.getValue().isOpen())
                .map(Map.Entry::getKey)
                .filter(share -> grounds.library()
                        .find(share)
                        .flatMap(shelf -> shelf.state().newest())
                        .filter(Edition::isWithdrawn)
                        .isEmpty());
    }

    void noteFriend(OwnerId node, boolean takesPart) {
        if (takesPart && grounds.friend(node).isPresent()) {
            friendsTakingPart.add(node);
        } else {
            friendsTakingPart.remove(node);
        }
    }

    /** The friends that take part, and the other holders of this node's public folders, who need be nobody's friends. */
    List<OwnerId> neighbours() {
        return Stream.concat(
                        grounds.roster().friends().people().stream()
                                .map(Friend::owner)
                                .filter(friendsTakingPart::contains),
                        openShares().flatMap(share -> holders.of(share, Holders.Credit.ANSWERED).stream()))
                .distinct()
                .limit(ElectionWire.MAX_NEIGHBOURS)
                .toList();
    }

    Mediator<OwnerId, ObjectId> mediator() {
        return mediator;
    }

    byte[] answer(Generation caller, InetAddress origin, byte[] message) {
        if (!takesPart()) {
            throw Lender.takesNoPart();
        }
        Decoder in = new Decoder(message);
        directory.heard(ElectionWire.readBeginning(in).of(caller, origin));
        noteFriend(caller.owner(), true);
        return switch (in.u8()) {
            case ElectionWire.NEIGHBOURS ->
                Contact.writeAll(neighbours().stream().map(directory::contact).toList(), new Encoder())
                        .toBytes();
            case ElectionWire.BID -> judge(caller.owner(), in.u8(), ElectionWire.readBids(in));
            case ElectionWire.KEEP ->
                pledge(
                        caller.owner(),
                        Set.copyOf(in.list(ElectionWire.MAX_SHARES, () -> ShareId.read(in))),
                        ElectionWire.readBids(in));
            case ElectionWire.PROVE -> prove(Challenge.parse(in.bytes()));
            default -> throw new Malformed("A message of an election is of an unknown kind.");
        };
    }

    private byte[] judge(OwnerId bidder, int round, List<Bid<ObjectId>> bids) {
        Map<ObjectId, List<Candidate<OwnerId>>> rivals = mediator.judge(bidder, round, bids);
        return ElectionWire.writeAnswers(
                bids.stream()
                        .map(bid -> new Fellows.Pledge<>(false, requireNonNull(rivals.get(bid.file()))))
                        .toList(),
                directory);
    }

    private byte[] pledge(OwnerId asker, Set<ShareId> shares, List<Bid<ObjectId>> bids) {
        // Such a promise outlasts an erasure, and nobody can check that the other folder exists.
        if (!keeping.rules().trustsStrangers()
                && grounds.friend(asker).isEmpty()
                && !grounds.keyholder().interests().keySet().containsAll(shares)) {
            throw new Refusal(
                    Refusal.Reason.STRANGER, "That node keeps files for other folders only if a friend asks.");
        }
        Map<ObjectId, Fellows.Pledge<OwnerId>> pledges = keeping.custody().pledge(bids, keeping.copies(shares));
        return ElectionWire.writeAnswers(
                bids.stream()
                        .map(bid -> requireNonNull(pledges.get(bid.file())))
                        .toList(),
                directory);
    }

    private byte[] prove(Challenge challenge) {
        if (challenge.ids().size() > ElectionWire.MAX_PROVEN) {
            throw new Malformed("A challenge names too many objects.");
        }
        synchronized (proving) {
            return grounds.pool()
                    .prove(ElectionWire.boundTo(grounds.self(), challenge), Brand::isPublic)
                    .toBytes();
        }
    }
}
