package angel.node;

import angel.base.Durations;
import angel.graph.clone.Clone;
import angel.graph.clone.Coverage;
import angel.graph.clone.GraphObject;
import angel.graph.clone.Head;
import angel.graph.clone.Header;
import angel.graph.clone.Lineage;
import angel.graph.tree.Merged;
import angel.graph.tree.Tree;
import angel.keys.Envelope;
import angel.keys.Era;
import angel.keys.ObjectId;
import angel.keys.secret.EraKey;
import angel.keys.secret.RecoveryKey;
import angel.keys.secret.SealingKey;
import angel.maintainer.Circle;
import angel.maintainer.Receipts;
import angel.peer.Friend;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Merges in the revisions that hosts hold and that this machine's does not descend from: those of the machine before a
 * recovery, or of this one before it was put back from a disk image. The maintainer has brought them into the own clone.
 */
final class Branches {
    private static final Logger LOG = LoggerFactory.getLogger(Branches.class);
    private static final Duration SETTLED_AFTER = Duration.ofSeconds(30);
    private static final Duration REPORTED_FOR = Duration.ofDays(7);
    private static final String PARTLY = "partly merged ";
    private static final String REPORT = "merge report";

    /** How many of a branch's objects were here when so many had arrived in all. Counting takes a walk. */
    private record Count(long objects, long mended) {}

    private final Map<ObjectId, Count> counts = new ConcurrentHashMap<>();
    private final Tree tree;
    private final Clone own;
    private final Circle circle;
    private final MergeKey key;
    private final Consumer<Map<String, String>> adoptNotes;
    private final InstantSource clock;
    private long merges;
    private long mendedAtLastLook = -1;
    private Instant lastArrival = Instant.EPOCH;

    Branches(
            Tree tree,
            Clone own,
            Circle circle,
            MergeKey key,
            Consumer<Map<String, String>> adoptNotes,
            InstantSource clock) {
        this.adoptNotes = adoptNotes;
        this.tree = tree;
        this.own = own;
        this.circle = circle;
        this.key = key;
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
        for (Head branch : arrived()) {
            boolean noHostHasMore = own.placement(branch.root())
                            .spare(hosts().filter(host -> circle.standing(host).isInTouch(clock.instant())
                                            && circle.standing(host).holding().hasWhole(branch.root()))
                                    .map(Friend::owner)
                                    .collect(Collectors.toSet()))
                    < 0;
            // An earlier merge may have covered this one.
            if (!own.lineage().includes(branch.tip())
                    && (branch.isWhole() || (settled && noHostHasMore && !isPartlyMerged(branch)))) {
                keyOf(branch.envelope().era())
                        .ifPresent(era -> own.read(branch.root())
                                .ifPresent(root ->
                                        merge(branch, root, recoveryKey.get().open(branch.envelope(), era))));
            }
        }
        if (hosts().allMatch(circle::hasMetThisGeneration) && known().stream().allMatch(this::isPartlyMerged)) {
            key.destroy();
        }
    }

    /**
     * A host takes only revisions above its newest, and a home that was put back counts on from the past. A merge makes
     * up for that, but may never come where the host's head is not whole, lacks its shares or is out of reach.
     */
    private void outnumberDeadEnds() {
        Envelope mine = own.newest().orElseThrow();
        hosts().map(circle::standing)
                .flatMap(host -> host.holding().heads().stream()
                        .filter(head -> !head.root().equals(mine.root())
                                && head.envelope().generation().equals(mine.generation())
                                && head.revision() >= mine.revision()
                                && (!head.isWhole() || lacksShares(head) || !host.isInTouch(clock.instant()))))
                .map(Head::revision)
                .max(Comparator.naturalOrder())
                .ifPresent(revision -> {
                    merges++;
                    tree.mending().outnumber(revision);
                });
    }

    /** Has hosts drop every branch that has arrived, unmerged. */
    synchronized void discard() {
        arrived().stream()
                .flatMap(branch -> own.read(branch.root()).stream())
                .forEach(root -> tree.mending().supersede(Header.of(root).lineage()));
    }

    /** Empty until enough hosts have shown their shares in this run. */
    private Optional<EraKey> keyOf(Era era) {
        EraKey current = tree.eras().key();
        return current.era().equals(era)
                ? Optional.of(current)
                : EraKey.join(
                        own.owner(),
                        era,
                        Stream.concat(
                                        own.shares().all().stream(),
                                        hosts().flatMap(host -> circle.standing(host).shares().stream()))
                                .toList());
    }

    private boolean lacksShares(Head branch) {
        return keyOf(branch.envelope().era()).isEmpty();
    }

    /** Shares are shown only in a direct meeting. */
    private List<String> hostsOutOfTouch() {
        return hosts().filter(host -> !circle.standing(host).isInTouch(clock.instant()))
                .map(Friend::name)
                .toList();
    }

    /** How many there have been in this run. It waits for one that is under way. */
    synchronized long merges() {
        return merges;
    }

    private void merge(Head branch, GraphObject root, SealingKey epochKey) {
        merges++;
        String arrivedBefore = objectsHere(branch);
        Merged merged = tree.mending().merge(root, epochKey);
        LOG.info(
                "Merged {} files of revision {} of another branch; {} could not be read.",
                merged.files(),
                branch.revision(),
                merged.unreadable());
        Optional.ofNullable(merged.notes().get(Notes.FRIENDS)).ifPresent(circle.friends()::adopt);
        adoptNotes.accept(merged.notes());
        if (merged.conflicts() > 0) {
            // Without their names, which would outlast an erasure here.
            tree.note(
                    REPORT,
                    "%s Files that were changed both here and on the machine before: %d. Its versions are beside yours, with \"(conflict DATE)\" in their names."
                            .formatted(clock.instant(), merged.conflicts()));
        }
        if (merged.unreadable() == 0) {
            tree.mending().supersede(Header.of(root).lineage());
        } else {
            // Hosts keep it, since one that is away may have the rest.
            tree.note(PARTLY + branch.root(), arrivedBefore);
        }
    }

    /**
     * Takes what is lost out of the tree. A lost header takes with it what an earlier revision at a host may still have,
     * which is then kept and merged like another branch. Lost content is in no revision that a host has.
     */
    synchronized void acceptLosses() {
        Head mine = circle.ownHeads().get(0);
        boolean keepEarlier = mine.coverage() == Coverage.PARTIAL
                && hosts().flatMap(host -> circle.standing(host).holding().heads().stream())
                        .anyMatch(head -> !head.root().equals(mine.root()));
        giveUpTheRest();
        tree.mending().acceptLosses(keepEarlier);
    }

    /**
     * Has hosts drop the branches of which all that could be read is merged, those for which they have too few shares
     * between them, and those whose root no host has.
     */
    private void giveUpTheRest() {
        arrived().stream()
                .filter(branch -> (isPartlyMerged(branch) && !isOwnTreeDamaged())
                        || (lacksShares(branch) && hostsOutOfTouch().isEmpty()))
                .flatMap(branch -> own.read(branch.root()).stream())
                .forEach(root -> tree.mending().supersede(Header.of(root).lineage()));
        // Where such a head stands is its holder's word, so none that can be read may still wait for its merge.
        if (arrived().stream().noneMatch(branch -> own.contains(branch.root()))) {
            known().stream()
                    .filter(branch -> !isCredible(branch))
                    .forEach(branch -> tree.mending()
                            .supersede(new Lineage(
                                    List.of(new Lineage.Tip(branch.tip().branch(), branch.revision(), 0, 0)))));
        }
    }

    /** Whether all of it that is here has been merged. It stops being so when more arrives. */
    private boolean isPartlyMerged(Head branch) {
        return Notes.read(tree, PARTLY + branch.root())
                .filter(then -> then.equals(objectsHere(branch)))
                .isPresent();
    }

    private String objectsHere(Head branch) {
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
    private boolean isOwnTreeDamaged() {
        return circle.ownHeads().get(0).coverage() == Coverage.PARTIAL;
    }

    private Stream<Friend> hosts() {
        return circle.friends().hosts().stream();
    }

    /** Newest first, so that an older one on the same branch needs no merge of its own. */
    private List<Head> arrived() {
        return circle.ownHeads().stream()
                .skip(1)
                .sorted(Comparator.comparing(Head::envelope, Head.AGE.reversed()))
                .toList();
    }

    private Collection<Head> known() {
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

    boolean isMerging() {
        return key.get().isPresent()
                && !known().stream().allMatch(branch -> isPartlyMerged(branch) || lacksShares(branch));
    }

    /** Where a head stands is its holder's word. One in direct touch can send the root, before the phrase is asked for. */
    private boolean isCredible(Head branch) {
        return (own.contains(branch.root())
                        && arrived().stream().anyMatch(head -> head.root().equals(branch.root())))
                || hosts().map(circle::standing)
                        .anyMatch(host -> !host.isInTouch(clock.instant())
                                && host.holding().head(branch.root()).isPresent());
    }

    /** A host signs for none while it keeps a branch from before. */
    private boolean isAnErasureWaiting() {
        return !circle.receipts().all().stream().allMatch(Receipts.Known::isFinal);
    }

    List<String> warnings() {
        List<String> warnings = new ArrayList<>();
        for (Head branch : known()) {
            String what =
                    "changes up to %s that were made on another machine, or before this one was put back or lost parts of them"
                            .formatted(branch.tip().instant().truncatedTo(ChronoUnit.SECONDS));
            if (isPartlyMerged(branch) && !branch.isWhole()) {
                warnings.add(
                        "Of the %s, some never reached a friend. The rest are merged: run 'angel check --accept-loss' to stop waiting for more."
                                .formatted(what));
            } else if (!isCredible(branch)) {
                if (key.get().isPresent() || isAnErasureWaiting()) {
                    warnings.add(
                            "A friend has said that it holds %s, and none of them are here. If that stays so, run 'angel check --accept-loss' to stop waiting for them."
                                    .formatted(what));
                }
            } else if (lacksShares(branch)) {
                List<String> away = hostsOutOfTouch();
                warnings.add(
                        "A friend holds %s. They open only with the shares of %d hosts, and fewer have shown theirs: %s."
                                .formatted(
                                        what,
                                        branch.envelope().era().threshold(),
                                        away.isEmpty()
                                                ? "run 'angel check --accept-loss' to give them up"
                                                : "wait to meet " + String.join(" and ", away)
                                                        + ", or run 'angel friend remove'"));
            } else {
                warnings.add(
                        "A friend holds %s. %s"
                                .formatted(
                                        what,
                                        key.get().isPresent()
                                                ? "They are being merged in."
                                                : "Run 'angel merge' to bring them in, or 'angel merge --discard' to give them up."));
            }
        }
        Notes.readRecent(tree, REPORT, clock.instant().minus(REPORTED_FOR)).ifPresent(warnings::add);
        return warnings;
    }
}
