package angel.node;

import angel.graph.clone.Clone;
import angel.graph.clone.Coverage;
import angel.graph.clone.Head;
import angel.graph.clone.Lineage;
import angel.graph.tree.Tree;
import angel.keys.Era;
import angel.keys.Generation;
import angel.keys.ObjectId;
import angel.keys.Share;
import angel.keys.secret.EraKey;
import angel.maintainer.Circle;
import angel.maintainer.Standing;
import angel.peer.Friend;
import java.time.InstantSource;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The revisions that hosts hold and that this machine's does not descend from: those of the machine before a recovery, or of
 * this one before it was put back from a disk image. The maintainer brings them into the own clone.
 */
final class Branches {
    private static final String PARTLY = "partly merged ";

    /** How many of a branch's objects were here when so many had arrived in all. Counting takes a walk. */
    private record Count(long objects, long mended) {}

    private final Map<ObjectId, Count> counts = new ConcurrentHashMap<>();
    private final Tree tree;
    private final Clone own;
    private final Circle circle;
    private final EarlierEraKeys earlierKeys;
    private final InstantSource clock;

    Branches(Tree tree, Clone own, Circle circle, EarlierEraKeys earlierKeys, InstantSource clock) {
        this.earlierKeys = earlierKeys;
        this.tree = tree;
        this.own = own;
        this.circle = circle;
        this.clock = clock;
    }

    /** Empty until enough hosts have shown their shares, at the recovery or in this run. */
    Optional<EraKey> keyOf(Era era) {
        EraKey current = tree.eras().key();
        return current.era().equals(era)
                ? Optional.of(current)
                : earlierKeys
                        .find(era)
                        .or(() -> EraKey.join(own.owner(), era, knownShares().toList()));
    }

    private Stream<Share> knownShares() {
        return Stream.concat(
                own.shares().all().stream(), hosts().flatMap(host -> circle.standing(host).shares().stream()));
    }

    /** Adds what hosts have shown to the {@link EarlierEraKeys}, or destroys those once no host can have a branch that needs them. */
    void updateEarlierKeys() {
        if (earlierKeys.isEmpty()) {
            return;
        }
        if (hosts().allMatch(host -> circle.hasMetThisGeneration(host) || isKnownToBeEmpty(host)) && !areKnown()) {
            earlierKeys.destroy();
        } else {
            Generation mine = own.newest().orElseThrow().generation();
            earlierKeys.addJoined(knownShares()
                    .filter(share -> !share.generation().equals(mine))
                    .toList());
        }
    }

    private boolean isKnownToBeEmpty(Friend host) {
        Standing standing = circle.standing(host);
        return standing.isInTouch(clock.instant()) && standing.holding().heads().isEmpty();
    }

    boolean lacksShares(Head branch) {
        return keyOf(branch.envelope().era()).isEmpty();
    }

    /** Shares are shown only in a direct meeting. */
    List<String> hostsOutOfTouch() {
        return hosts().filter(host -> !circle.standing(host).isInTouch(clock.instant()))
                .map(Friend::name)
                .toList();
    }

    /** Whether all of it that is here has been merged. It stops being so when more arrives. */
    boolean isPartlyMerged(Head branch) {
        return Notes.read(tree, PARTLY + branch.root())
                .filter(then -> then.equals(objectsHere(branch)))
                .isPresent();
    }

    /** {@code merged} is what {@link #objectsHere} said before the merge began. */
    void notePartlyMerged(Head branch, String merged) {
        tree.note(PARTLY + branch.root(), merged);
    }

    String objectsHere(Head branch) {
        long mended = own.mended();
        Count known = counts.get(branch.root());
        if (known == null || known.mended != mended) {
            AtomicLong objects = new AtomicLong();
            own.inventory(branch.root()).ifPresent(inventory -> inventory.forEach(ref -> objects.incrementAndGet()));
            known = new Count(objects.get(), mended);
            counts.put(branch.root(), known);
        }
        return known.objects + (isOwnTreeDamaged() ? " into a damaged tree" : "");
    }

    /** Then a merge may fail for want of a folder here, and must be repeated once that is mended or given up. */
    boolean isOwnTreeDamaged() {
        return circle.ownHeads().get(0).coverage() == Coverage.PARTIAL;
    }

    Stream<Friend> hosts() {
        return circle.friends().hosts().stream();
    }

    /** Newest first, so that an older one on the same branch needs no merge of its own. */
    List<Head> arrived() {
        return circle.ownHeads().stream()
                .skip(1)
                .sorted(Comparator.comparing(Head::envelope, Head.AGE.reversed()))
                .toList();
    }

    Collection<Head> known() {
        Lineage lineage = own.lineage();
        return Stream.concat(
                        arrived().stream(), hosts().flatMap(host -> circle.standing(host).holding().heads().stream()))
                .filter(head -> !lineage.includes(head.tip()))
                .collect(Collectors.toMap(Head::root, head -> head, (first, second) -> first, LinkedHashMap::new))
                .values();
    }

    /** Whether there are any, here or at a host. */
    boolean areKnown() {
        return !known().isEmpty();
    }

    /** Where a head stands is its holder's word. One in direct touch can send the root, before the phrase is asked for. */
    boolean isCredible(Head branch) {
        return (own.contains(branch.root())
                        && arrived().stream().anyMatch(head -> head.root().equals(branch.root())))
                || hosts().map(circle::standing)
                        .anyMatch(host -> !host.isInTouch(clock.instant())
                                && host.holding().head(branch.root()).isPresent());
    }
}
