package angel.admin;

import angel.graph.tree.Snapshot;
import angel.graph.tree.Tree;
import angel.keys.OwnerId;
import angel.maintainer.Circle;
import angel.maintainer.Standing;
import angel.peer.Address;
import angel.peer.Friend;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Works out the {@link Status} from what the tree and the maintainer know. */
public final class Assessor {
    /** A friend that has not been heard from for this long no longer counts as a copy. */
    private static final Duration TRUSTED_FOR = Duration.ofDays(7);

    private static final long NEARLY_FULL_BYTES = 4 << 20;

    private final String name;
    private final OwnerId owner;
    private final Tree tree;
    private final Circle circle;
    private final InstantSource clock;

    public Assessor(String name, OwnerId owner, Tree tree, Circle circle, InstantSource clock) {
        this.name = name;
        this.owner = owner;
        this.tree = tree;
        this.circle = circle;
        this.clock = clock;
    }

    /**
     * Assesses the node.
     *
     * @param serving whether the maintainer is at work in the background
     * @param troubles what the node's other parts have to report
     */
    public Status status(boolean serving, List<String> troubles) {
        List<Friend> friends = circle.friends().all();
        List<Friend> hosts = friends.stream().filter(Friend::isHost).toList();
        boolean whole = circle.isWholeHere();
        List<String> warnings = new ArrayList<>(troubles);
        if (tree.freeBytes() < NEARLY_FULL_BYTES) {
            warnings.add("This machine's disk is full, so the drive takes no new files: free some space on it.");
        }
        if (hosts.isEmpty()) {
            warnings.add("No friend keeps a copy of your files: run 'angel friend invite' and send a friend the code.");
        }
        if (!whole) {
            warnings.add(
                    "Not all of your files are on this machine. Angel fetches them from friends while it runs, and at once when you open one.");
        }
        if (!serving && !hosts.stream().allMatch(this::isComplete)) {
            warnings.add("Angel is not running, so nothing is on its way to friends: start it with 'angel serve'.");
        }
        friends.forEach(friend -> warning(friend).ifPresent(warnings::add));
        try (Snapshot now = tree.snapshot()) {
            return new Status(
                    name,
                    owner.hex(),
                    state(hosts, serving, whole),
                    tree.revision(),
                    now.top().files(),
                    now.top().size(),
                    friends.stream().map(this::describe).toList(),
                    List.of(),
                    warnings.stream().distinct().toList());
        }
    }

    private Status.State state(List<Friend> hosts, boolean serving, boolean whole) {
        if (hosts.isEmpty()) {
            return Status.State.ALONE;
        }
        if (serving && hosts.stream().anyMatch(host -> isWorking(host) && !(whole && isComplete(host)))) {
            return Status.State.CATCHING_UP;
        }
        return hosts.stream().anyMatch(host -> isComplete(host) && isTrusted(host))
                ? Status.State.SAFE
                : Status.State.AT_RISK;
    }

    private boolean isComplete(Friend friend) {
        return !tree.hasUnsealedChanges() && circle.isCurrent(friend);
    }

    private boolean isWorking(Friend friend) {
        Standing standing = circle.standing(friend);
        return standing.problem() == null
                && (standing.reach() == Standing.Reach.UNTRIED || standing.isInTouch(clock.instant()));
    }

    private boolean isTrusted(Friend friend) {
        Instant verified = circle.standing(friend).lastVerified();
        return verified != null && verified.plus(TRUSTED_FOR).isAfter(clock.instant());
    }

    private Optional<String> warning(Friend friend) {
        Standing standing = circle.standing(friend);
        if (standing.problem() != null) {
            return Optional.of(standing.problem());
        }
        if (friend.isHost() && standing.reach() == Standing.Reach.SILENT && !standing.isInTouch(clock.instant())) {
            return Optional.of(
                    "%s cannot be reached%s: ask them to check that Angel is running and that its port is open."
                            .formatted(friend.name(), isComplete(friend) ? "" : " and lacks your newest changes"));
        }
        if (standing.lastVerified() != null && !isTrusted(friend)) {
            return Optional.of("%s last confirmed your files on %s: run 'angel sync'."
                    .formatted(friend.name(), Json.time(standing.lastVerified())));
        }
        return Optional.empty();
    }

    public FriendStatus describe(Friend friend) {
        Standing standing = circle.standing(friend);
        return new FriendStatus(
                friend.name(),
                friend.owner().hex(),
                friend.addresses().stream().map(Address::toString).toList(),
                standing.isInTouch(clock.instant()),
                standing.holding().revision(),
                isComplete(friend),
                standing.lastVerified() == null ? null : Json.time(standing.lastVerified()),
                standing.holding().bytes(),
                circle.storedHere(friend),
                friend.quotaThere(),
                friend.quotaHere(),
                standing.moved());
    }
}
