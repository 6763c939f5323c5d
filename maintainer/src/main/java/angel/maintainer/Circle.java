package angel.maintainer;

import angel.base.Disk;
import angel.base.Failure;
import angel.graph.clone.Clone;
import angel.graph.clone.Clones;
import angel.graph.clone.GraphObject;
import angel.graph.clone.Head;
import angel.graph.clone.ObjectSource;
import angel.graph.clone.Ref;
import angel.graph.clone.Terms;
import angel.keys.Envelope;
import angel.keys.Generation;
import angel.peer.Address;
import angel.peer.Card;
import angel.peer.Dialer;
import angel.peer.Friend;
import angel.peer.Friends;
import angel.peer.Greeting;
import angel.peer.Holding;
import angel.peer.Invitation;
import angel.peer.Peer;
import angel.peer.Unreachable;
import java.nio.file.Path;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** This node among its friends: how to reach each, what to tell them, and what they last said. */
public final class Circle implements ObjectSource {
    private final Generation self;
    private final Friends friends;
    private final Clones clones;
    private final Dialer dialer;
    private final InstantSource clock;
    private final Standings standings;
    private final Supplier<Profile> profile;

    /** What a circle stands on. */
    public record Parts(
            Disk disk,
            Path home,
            Generation self,
            Friends friends,
            Clones clones,
            Dialer dialer,
            InstantSource clock) {}

    /** A friend that has answered, and what it said. */
    record Meeting(Friend friend, Peer peer, Card card) {}

    public Circle(Parts parts, Supplier<Profile> profile) {
        this.self = parts.self;
        this.friends = parts.friends;
        this.clones = parts.clones;
        this.dialer = parts.dialer;
        this.clock = parts.clock;
        this.standings = new Standings(parts.disk, parts.home);
        this.profile = profile;
    }

    public Friends friends() {
        return friends;
    }

    public Standing standing(Friend friend) {
        return standings.of(friend.owner());
    }

    /** The bytes that a friend stores here. */
    public long storedHere(Friend friend) {
        return cloneOf(friend).usedBytes();
    }

    /** Whether a friend holds all of this owner's newest revision, as far as it has said. */
    public boolean isCurrent(Friend friend) {
        return own().newest()
                .filter(head -> head.root().equals(standing(friend).holding().root()))
                .isPresent();
    }

    /** Whether this node itself has every object of its newest revision. After a recovery it does not. */
    public boolean isWholeHere() {
        return own().replica(Terms.UNLIMITED).heads().stream().limit(1).allMatch(Head::isWhole);
    }

    /** Redeems an invitation, granting its issuer {@code quota} bytes. */
    public Friend accept(Invitation invitation, long quota) {
        if (invitation.owner().equals(self.owner())) {
            throw new Failure("That invitation is your own: give it to a friend, who runs 'angel friend add' with it.");
        }
        Card mine = card(quota, true, Holding.NOTHING);
        try {
            return firstToAnswer(invitation.addresses(), address -> {
                Greeting greeting = dialer.dial(address, invitation.owner(), 0).befriend(invitation.secret(), mine);
                return friends.add(
                        greeting,
                        Stream.concat(Stream.of(address), greeting.card().addresses().stream())
                                .toList(),
                        quota);
            });
        } catch (Unreachable e) {
            throw new Unreachable(
                    ("Cannot reach the friend who invited you (%s): check that they are running 'angel serve' and that "
                                    + "their port is open, or invite them instead.")
                            .formatted(e.getMessage()),
                    e);
        }
    }

    /**
     * Greets whichever friend is at an address, and from now on looks for them there first.
     *
     * @param quota what to grant them if they are not on the list, as when the recovered revision is older than the friendship
     */
    public void introduce(Address address, long quota) {
        for (Friend friend : friends.all()) {
            try {
                meetAt(friend, address);
                return;
            } catch (Unreachable e) {
                // Not this friend's key.
            }
        }
        Greeting greeting = dialer.dialUnknown(address).greet(card(quota, true, Holding.NOTHING));
        friends.add(greeting, List.of(address), quota);
    }

    /**
     * Whether a friend that is in touch holds this machine's {@code revision}, or a later one.
     *
     * @param waitForCall whether to wait for a friend that cannot be dialled, for as long as it is fetching
     */
    public boolean confirms(Friend friend, long revision, boolean waitForCall) {
        while (true) {
            Standing standing = standing(friend);
            if (!standing.isInTouch(now())) {
                return false;
            }
            Holding held = standing.holding();
            // The number alone could be from a later life of a home that was restored from a disk image.
            if (held.generation() == self.number()
                    && held.revision() >= revision
                    && (standing.problem() == null || isCurrent(friend))) {
                return true;
            }
            if (!waitForCall || standing.reach() != Standing.Reach.SILENT || !standings.awaitProgress(friend.owner())) {
                return false;
            }
        }
    }

    /** Dials a friend and exchanges cards. */
    Meeting meet(Friend friend) {
        try {
            return firstToAnswer(friend.addresses(), address -> meetAt(friend, address));
        } catch (Unreachable e) {
            standings.update(friend.owner(), Standing::silent);
            throw e;
        }
    }

    private Meeting meetAt(Friend friend, Address address) {
        Peer peer = dial(friend, address);
        Greeting greeting = peer.greet(cardFor(friend, true));
        standings.update(friend.owner(), Standing::answering);
        standings.heard(friend.owner(), greeting.card(), clock.instant());
        friends.update(
                friend.owner(),
                known -> known.reachedAt(address)
                        .updatedBy(greeting, greeting.card().addresses()));
        return new Meeting(friends.find(friend.owner()).orElse(friend), peer, greeting.card());
    }

    /** Asks the hosts in turn, those in touch first, until one has had each object or all were asked. */
    @Override
    public void fetch(List<Ref> refs, Consumer<GraphObject> sink) {
        List<Ref> missing = new ArrayList<>(refs);
        List<Friend> hosts =
                new ArrayList<>(friends.all().stream().filter(Friend::isHost).toList());
        Map<Friend, Boolean> silent = hosts.stream()
                .collect(Collectors.toMap(host -> host, host -> standing(host).reach() == Standing.Reach.SILENT));
        hosts.sort(Comparator.comparing(silent::get));
        for (Friend host : hosts) {
            if (missing.isEmpty()) {
                return;
            }
            try {
                firstToAnswer(host.addresses(), address -> {
                    dial(host, address).replica(self.owner()).fetch(List.copyOf(missing), object -> {
                        missing.removeIf(ref -> ref.id().equals(object.id()));
                        sink.accept(object);
                    });
                    return address;
                });
            } catch (Failure e) {
                // The next host may do better, and the next visit reports this one's trouble.
            }
        }
    }

    private Peer dial(Friend friend, Address address) {
        return dialer.dial(address, friend.owner(), friend.generation().number());
    }

    private static <T> T firstToAnswer(List<Address> addresses, Function<Address, T> call) {
        List<String> reasons = new ArrayList<>();
        for (Address address : addresses) {
            try {
                return call.apply(address);
            } catch (Unreachable e) {
                reasons.add(String.valueOf(e.getMessage()));
            }
        }
        throw new Unreachable(reasons.isEmpty() ? "no address is known" : String.join("; ", reasons), null);
    }

    Card cardFor(Friend friend, boolean callsYou) {
        return card(friend.quotaHere(), callsYou, Holding.of(cloneOf(friend)));
    }

    private Card card(long quota, boolean callsYou, Holding holding) {
        Profile me = profile.get();
        return new Card(
                me.name(),
                me.addresses(),
                me.port(),
                quota,
                callsYou,
                own().newest().map(Envelope::root).orElse(null),
                holding);
    }

    Clone own() {
        return clones.of(self.owner());
    }

    Clone cloneOf(Friend friend) {
        return clones.of(friend.owner());
    }

    Standings standings() {
        return standings;
    }

    Instant now() {
        return clock.instant();
    }
}
