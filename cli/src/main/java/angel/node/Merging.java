package angel.node;

import angel.base.Durations;
import angel.graph.backup.Backups;
import angel.graph.clone.Clone;
import angel.graph.clone.Coverage;
import angel.graph.clone.GraphObject;
import angel.graph.clone.Head;
import angel.graph.clone.Header;
import angel.graph.clone.Lineage;
import angel.graph.tree.Merged;
import angel.graph.tree.Metadata;
import angel.graph.tree.OtherBranch;
import angel.graph.tree.Tree;
import angel.keys.Envelope;
import angel.keys.secret.RecoveryKey;
import angel.keys.secret.SealingKey;
import angel.maintainer.Circle;
import angel.peer.Friend;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Merges {@link Branches} into the tree, or gives them up. Hosts drop a branch once the tree has superseded it. */
final class Merging {
    private static final Logger LOG = LoggerFactory.getLogger(Merging.class);
    private static final Duration SETTLED_AFTER = Duration.ofSeconds(30);

    private final Tree tree;
    private final Clone own;
    private final Circle circle;
    private final Branches branches;
    private final MergeKey key;
    private final MergeWarnings warnings;
    private final Backups backups;
    private final Expiry expiry;
    private final SetupMerge setup;
    private final Consumer<Map<String, String>> adoptNotes;
    private final InstantSource clock;
    private long merges;
    private long mendedAtLastLook = -1;
    private Instant lastArrival = Instant.EPOCH;

    Merging(
            Tree tree,
            Clone own,
            Circle circle,
            Branches branches,
            MergeKey key,
            Backups backups,
            Expiry expiry,
            SetupMerge setup,
            Consumer<Map<String, String>> adoptNotes,
            InstantSource clock) {
        this.backups = backups;
        this.expiry = expiry;
        this.setup = setup;
        this.tree = tree;
        this.own = own;
        this.circle = circle;
        this.branches = branches;
        this.key = key;
        this.warnings = new MergeWarnings(tree, circle.receipts(), branches, key, clock);
        this.adoptNotes = adoptNotes;
        this.clock = clock;
    }

    void useKey(RecoveryKey recoveryKey) {
        key.keep(recoveryKey);
    }

    /** Merges what has arrived. Unless {@code now}, it gives a branch that is not whole time to get no further. */
    synchronized void merge(boolean now) {
        outnumberDeadEnds();
        Optional<RecoveryKey> recoveryKey = key.get();
        if (recoveryKey.isEmpty()) {
            return;
        }
        if (own.mended() != mendedAtLastLook) {
            mendedAtLastLook = own.mended();
            lastArrival = clock.instant();
        }
        boolean settled = now || Durations.hasPassed(SETTLED_AFTER, lastArrival, clock.instant());
        for (Head branch : branches.arrived()) {
            boolean noHostHasMore = own.placement(branch.root())
                            .spare(branches.hosts()
                                    .filter(host -> circle.standing(host).isInTouch(clock.instant())
                                            && circle.standing(host).holding().hasWhole(branch.root()))
                                    .map(Friend::owner)
                                    .collect(Collectors.toSet()))
                    < 0;
            // An earlier merge may have covered this one.
            if (!own.lineage().includes(branch.tip())
                    && (branch.isWhole() || (settled && noHostHasMore && !branches.isPartlyMerged(branch)))) {
                branches.keyOf(branch.envelope().era())
                        .ifPresent(era -> own.read(branch.root())
                                .ifPresent(root ->
                                        merge(branch, root, recoveryKey.get().open(branch.envelope(), era))));
            }
        }
        if (branches.hosts().allMatch(circle::hasMetThisGeneration)
                && branches.known().stream().allMatch(branches::isPartlyMerged)) {
            key.destroy();
        }
    }

    /**
     * A host takes only revisions above its newest, and a home that was put back counts on from the past. A merge makes
     * up for that, but may never come where the host's head is not whole, lacks its shares or is out of reach.
     */
    private void outnumberDeadEnds() {
        Envelope mine = own.newest().orElseThrow();
        branches.hosts()
                .map(circle::standing)
                .flatMap(host -> host.holding().heads().stream()
                        .filter(head -> !head.root().equals(mine.root())
                                && head.envelope().generation().equals(mine.generation())
                                && head.revision() >= mine.revision()
                                && (!head.isWhole() || branches.lacksShares(head) || !host.isInTouch(clock.instant()))))
                .map(Head::revision)
                .max(Comparator.naturalOrder())
                .ifPresent(revision -> {
                    merges++;
                    tree.mending().outnumber(revision);
                });
    }

    /** Has hosts drop every branch that has arrived, unmerged. */
    synchronized void discard() {
        branches.arrived().stream()
                .flatMap(branch -> own.read(branch.root()).stream())
                .forEach(this::supersede);
    }

    /** How many there have been in this run. It waits for one that is under way. */
    synchronized long merges() {
        return merges;
    }

    private void merge(Head branch, GraphObject root, SealingKey epochKey) {
        merges++;
        String arrivedBefore = branches.objectsHere(branch);
        OtherBranch theirs = tree.mending().open(root, epochKey);
        Merged merged = expiry.withoutPasses(() -> backups.duringMerge(marking -> mergeContent(theirs, marking)));
        LOG.info(
                "Merged {} files of revision {} of another branch; {} could not be read.",
                merged.files(),
                branch.revision(),
                merged.unreadable());
        if (merged.unreadable() == 0) {
            supersede(root);
        } else {
            // Hosts keep it, since one that is away may have the rest.
            branches.notePartlyMerged(branch, arrivedBefore);
        }
    }

    /** Files first, since policies name their folders. Retention waits meanwhile, since it may be about to become longer. */
    private Merged mergeContent(OtherBranch theirs, UnaryOperator<Metadata> marking) {
        Merged merged = theirs.mergeFiles(setup.mayKeepOlderHistory(theirs), marking);
        Optional.ofNullable(theirs.notes().get(Notes.FRIENDS)).ifPresent(circle.friends()::adopt);
        adoptNotes.accept(theirs.notes());
        warnings.noteOutcome(merged.conflicts(), setup.merge(theirs, merged.folders()));
        return merged;
    }

    /**
     * Takes what is lost out of the tree. A lost header takes with it what an earlier revision at a host may still have,
     * which is then kept and merged like another branch. Lost content is in no revision that a host has.
     */
    synchronized void acceptLosses() {
        Head mine = circle.ownHeads().get(0);
        boolean keepEarlier = mine.coverage() == Coverage.PARTIAL
                && branches.hosts()
                        .flatMap(host -> circle.standing(host).holding().heads().stream())
                        .anyMatch(head -> !head.root().equals(mine.root()));
        giveUpTheRest();
        tree.mending().acceptLosses(keepEarlier);
    }

    /**
     * Has hosts drop the branches of which all that could be read is merged, those for which they have too few shares
     * between them, and those whose root no host has.
     */
    private void giveUpTheRest() {
        branches.arrived().stream()
                .filter(branch -> (branches.isPartlyMerged(branch) && !branches.isOwnTreeDamaged())
                        || (branches.lacksShares(branch)
                                && branches.hostsOutOfTouch().isEmpty()))
                .flatMap(branch -> own.read(branch.root()).stream())
                .forEach(this::supersede);
        // Where such a head stands is its holder's word, so none that can be read may still wait for its merge.
        if (branches.arrived().stream().noneMatch(branch -> own.contains(branch.root()))) {
            branches.known().stream()
                    .filter(branch -> !branches.isCredible(branch))
                    .forEach(branch -> tree.mending()
                            .supersede(new Lineage(
                                    List.of(new Lineage.Tip(branch.tip().branch(), branch.revision(), 0, 0)))));
        }
    }

    boolean isMerging() {
        return key.get().isPresent()
                && !branches.known().stream()
                        .allMatch(branch -> branches.isPartlyMerged(branch) || branches.lacksShares(branch));
    }

    /** The warning about the first branch that is known and not merged. */
    Optional<String> unmerged() {
        return warnings.ofBranches().stream().findFirst();
    }

    List<String> warnings() {
        return warnings.all();
    }

    private void supersede(GraphObject root) {
        tree.mending().supersede(Header.of(root).lineage());
    }
}
