package angel.node;

import angel.admin.LocalApi;
import angel.admin.Route;
import angel.base.Failure;
import angel.base.Texts;
import angel.graph.clone.Placement;
import angel.graph.clone.Spread;
import angel.graph.tree.Tree;
import angel.keys.Era;
import angel.keys.OwnerId;
import angel.keys.ResourceId;
import angel.maintainer.Circle;
import angel.peer.Card;
import angel.peer.Friend;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The steps before a friend or target is removed: saying what depends on it, and moving that to the other hosts. */
public final class HostRemovalRoutes {
    public static final Route<Host, Loss> PREVIEW = Route.post("hosts/preview-removal", Host.class, Loss.class);
    public static final Route<Host, Loss> MOVE = Route.post("hosts/move", Host.class, Loss.class);

    /** A friend or a target, by name or by {@code owner} id. */
    public record Host(String name) {}

    /**
     * What the other hosts could not restore.
     *
     * @param folders those with a policy, each standing for all that it rules; {@code /} is the drive's own
     * @param warnings why, and what follows; empty if nothing is lost
     * @param move what moving the data first would do; null if nothing is lost, or it would not help
     */
    public record Loss(
            List<String> folders,
            List<String> warnings,
            @Nullable String move) {}

    private static final Loss NONE = new Loss(List.of(), List.of(), null);

    private final Tree tree;
    private final Circle circle;
    private final Steward steward;

    HostRemovalRoutes(Tree tree, Circle circle, Steward steward) {
        this.tree = tree;
        this.circle = circle;
        this.steward = steward;
    }

    void addTo(LocalApi api) {
        api.on(PREVIEW, host -> named(host).map(this::loss).orElse(NONE));
        api.on(
                MOVE,
                host -> named(host)
                        .map(leaving -> move(leaving, () -> api.call(Route.SYNC)))
                        .orElse(NONE));
    }

    /** Empty for a former friend, on whom nothing depends any more. */
    private Optional<Friend> named(Host host) {
        Optional<Friend> friend = circle.friends().called(host.name);
        if (friend.isEmpty()
                && circle.friends().former().withCopyCalled(host.name).isEmpty()) {
            throw new Failure(
                    "You have no friend or target called '%s': 'angel friend list' and 'angel target list' show their names."
                            .formatted(Texts.printable(host.name, Card.MAX_NAME_LENGTH)));
        }
        return friend;
    }

    private Loss loss(Friend leaving) {
        if (circle.standing(leaving).holding().bytes() == 0 || circle.layout().isOnHomeDisk(leaving)) {
            return NONE;
        }
        List<Friend> others = others(leaving);
        Era era = tree.eras().current();
        long shares = circle.shareholders(era).stream().filter(others::contains).count();
        boolean opens = !era.needsShares() || shares >= era.threshold();
        Set<OwnerId> holders = others.stream()
                .filter(other -> opens && isAsFarAs(other, leaving))
                .map(Friend::owner)
                .collect(Collectors.toSet());
        Placement placement = tree.policies().placement();
        List<String> folders =
                foldersWhere(spread -> new Placement(spread, Map.of(), placement.seats()).spare(holders) < 0);
        if (folders.isEmpty()) {
            return NONE;
        }
        List<String> warnings = new ArrayList<>();
        if (others.isEmpty()) {
            warnings.add(
                    "%s is your only host apart from this machine's disk. Without it, nothing can be restored if this machine is lost: add another first."
                            .formatted(leaving.name()));
        } else if (!opens) {
            warnings.add(
                    "A recovery takes the shares of %d hosts, and without %s there are %d. Nothing could be restored if this machine is lost: first add a friend, or lower escrow.threshold."
                            .formatted(era.threshold(), leaving.name(), shares));
        } else {
            warnings.add(
                    "Without %s, your other hosts are not known to have enough to restore all of your files if this machine is lost."
                            .formatted(leaving.name()));
        }
        if (circle.layout().dropped() > 0 || !circle.isWholeAtHome()) {
            warnings.add("Some of your files are not on this machine either, and may be lost at once.");
        }
        return new Loss(folders, warnings, others.isEmpty() || !opens ? null : moveInWords(others.size()));
    }

    /** Without the targets that would be lost with this machine. */
    private List<Friend> others(Friend leaving) {
        return circle.friends().hosts().stream()
                .filter(host -> !host.owner().equals(leaving.owner())
                        && !circle.layout().isOnHomeDisk(host))
                .toList();
    }

    private boolean isAsFarAs(Friend other, Friend leaving) {
        return !circle.standing(other).isRefusing()
                && circle.isVerified(other)
                && circle.covered(other).isPresent()
                && !circle.coveredUntil(other).isBefore(circle.coveredUntil(leaving));
    }

    /** Scratch folders are left out, since they never count as restorable. */
    private List<String> foldersWhere(Predicate<Spread> test) {
        Placement placement = tree.policies().placement();
        List<String> folders = new ArrayList<>(test.test(placement.standard()) ? List.of("/") : List.of());
        Set<ResourceId> ruled = placement.rules().entrySet().stream()
                .filter(rule -> !rule.getValue().equals(Spread.SCRATCH) && test.test(rule.getValue()))
                .map(Map.Entry::getKey)
                .collect(Collectors.toSet());
        if (!ruled.isEmpty()) {
            tree.folders()
                    .find(ruled)
                    .values()
                    .forEach(folder -> folders.add(folder.path().toString()));
        }
        return folders.stream().sorted().toList();
    }

    private String moveInWords(int hosts) {
        return "Moving the data first brings your other hosts up to date."
                + (Seating.required(tree.policies().placement()) > hosts
                        ? " Each folder whose policy takes more hosts than remain gets a full copy at every host from then on, which takes more room there."
                        : "");
    }

    /** Returns only when the other hosts have shown that they can restore everything. The host stays, to be removed next. */
    private synchronized Loss move(Friend leaving, Runnable sync) {
        circle.meetAll();
        Loss before = loss(leaving);
        if (before.folders.isEmpty()) {
            return before;
        } else if (before.move == null) {
            throw new Failure("Nothing was moved or removed. " + before.warnings.get(0));
        }
        List<Friend> others = others(leaving);
        List<String> away = others.stream()
                .filter(host -> !steward.seating().isUsable(host))
                .map(Friend::name)
                .toList();
        if (away.size() == others.size()) {
            throw new Failure("Nothing was moved or removed: first connect %s.".formatted(String.join(" or ", away)));
        }
        UnaryOperator<Spread> possible = spread -> spread.hosts() > others.size() ? Spread.EVERYWHERE : spread;
        steward.seating().vacate(leaving.owner());
        tree.endEpoch();
        steward.place(placement -> {
            Map<ResourceId, Spread> rules = new LinkedHashMap<>(placement.rules());
            rules.replaceAll((folder, spread) -> possible.apply(spread));
            return new Placement(possible.apply(placement.standard()), rules, placement.seats());
        });
        sync.run();
        Loss after = loss(leaving);
        if (!after.folders.isEmpty()) {
            throw new Failure(
                    "Your other hosts do not have everything yet, so %s was not removed: 'angel status' says what holds them up."
                            .formatted(leaving.name()));
        }
        return after;
    }
}
