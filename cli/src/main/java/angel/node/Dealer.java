package angel.node;

import angel.base.Durations;
import angel.graph.clone.Clone;
import angel.graph.clone.Order;
import angel.graph.tree.Eras;
import angel.graph.tree.Tree;
import angel.keys.Era;
import angel.keys.OwnerId;
import angel.keys.Share;
import angel.maintainer.Circle;
import angel.maintainer.Standing;
import angel.peer.Friend;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;

/**
 * Moves from one era to the next. A new era's shares are handed out first, and its key is used only when enough hosts,
 * and all that hold the present one's, have shown theirs. So no envelope is ever harder to open than the one before. A host that
 * stays away is not waited for beyond {@code policy.grace}, and one that has ended the friendship not at all.
 */
final class Dealer {
    /** What retention drops is forgotten, against a host that hoards, when the era ends. */
    private static final Duration ERA_LASTS = Duration.ofDays(7);

    private static final Duration USUALLY_WITHIN = Duration.ofMinutes(5);

    private final Tree tree;
    private final Eras eras;
    private final Clone own;
    private final Circle circle;
    private final Branches branches;
    private final InstantSource clock;
    private volatile int threshold;
    private volatile Duration grace = Setting.duration(Setting.POLICY_GRACE.standard());

    Dealer(Tree tree, Clone own, Circle circle, Branches branches, InstantSource clock) {
        this.tree = tree;
        this.eras = tree.eras();
        this.own = own;
        this.circle = circle;
        this.branches = branches;
        this.clock = clock;
        this.threshold = eras.current().threshold();
        circle.deal(eras.shares());
    }

    void setThreshold(int wanted) {
        threshold = wanted;
    }

    void setGrace(Duration length) {
        grace = length;
    }

    /** Returns whether it did something that hosts have yet to hear of. */
    synchronized boolean step() {
        // First, since hosts destroy the earlier shares once the next era begins.
        branches.updateEarlierKeys();
        List<Share> before = eras.shares();
        List<OwnerId> holders = hosts().map(Friend::owner).toList();
        int needed = nextThreshold(holders);
        if (isOver(needed, holders) && (needed == 1 || holders.size() >= needed)) {
            if (eras.next().filter(next -> suits(next, needed, holders)).isEmpty()) {
                eras.prepare(needed, holders);
            }
            if (eras.next().filter(this::canBegin).isPresent()) {
                noteBeginning(eras.next().orElseThrow());
                eras.advance();
            }
        }
        circle.deal(eras.shares());
        boolean isUnused =
                own.newest().filter(head -> !head.era().equals(eras.current())).isPresent();
        if (isUnused) {
            tree.note(Notes.ERA, "%d at revision %d".formatted(eras.current().number(), tree.revision()));
            tree.endEpoch();
        }
        return isUnused || !eras.shares().equals(before);
    }

    /** The one in force, where an erasure would otherwise wait for a higher one that may never be met. */
    private int nextThreshold(List<OwnerId> holders) {
        Era era = eras.current();
        boolean isUrgent =
                !era.needsShares() && own.obliterator().applied().stream().anyMatch(this::isOfALaterEra);
        return isUrgent || (threshold > 1 && holders.size() < threshold) ? era.threshold() : threshold;
    }

    private boolean isOver(int needed, List<OwnerId> holders) {
        Era era = eras.current();
        return !suits(era, needed, holders)
                || (era.needsShares() && Durations.hasPassed(ERA_LASTS, beginning(era), clock.instant()))
                || isEndedByAnErasure(era);
    }

    private boolean isEndedByAnErasure(Era era) {
        return own.obliterator().applied().stream()
                .anyMatch(order -> order.destroysSharesOf(era) || isOfALaterEra(order));
    }

    /** An era's number is the time at which it was drawn. Numbers never fall, so after a wrong clock a note has the time. */
    private Instant beginning(Era era) {
        return Notes.read(tree, Notes.ERA_BEGAN)
                .filter(note -> note.startsWith(era.number() + " "))
                .map(note -> Instant.parse(note.substring(note.indexOf(' ') + 1)))
                .orElse(Instant.ofEpochMilli(era.number()));
    }

    private void noteBeginning(Era era) {
        if (era.needsShares()
                && Instant.ofEpochMilli(era.number()).isAfter(clock.instant().plus(USUALLY_WITHIN))) {
            tree.note(Notes.ERA_BEGAN, era.number() + " " + clock.instant());
        }
    }

    /** Hosts have the shares of that era, which was on a lost branch, until one begins that is later still. */
    private boolean isOfALaterEra(Order order) {
        return order.effect().era() > eras.current().number() && order.effect().era() < eras.presentNumber();
    }

    private boolean suits(Era era, int needed, List<OwnerId> holders) {
        List<OwnerId> dealtTo = eras.shares().stream()
                .filter(share -> share.era().equals(era))
                .map(Share::holder)
                .toList();
        return era.threshold() == needed && (!era.needsShares() || dealtTo.equals(holders));
    }

    private boolean canBegin(Era next) {
        return (!next.needsShares() || circle.shareholders(next).size() >= next.threshold())
                && awaited(next).isEmpty()
                && !branches.areKnown()
                // What is missing here may be in an earlier revision at a host, which the present key still opens.
                && circle.isWholeAtHome();
    }

    /** Hosts destroy an era's shares when the next begins, and one that has not met this machine may have a branch that needs them. */
    private List<Friend> awaited(Era next) {
        Era era = eras.current();
        boolean lacksShares = era.needsShares() && circle.shareholders(era).size() < era.threshold();
        // A target has no share, and may lie in a drawer for months. Only the weekly change can afford to wait for it.
        boolean isRoutine = next.threshold() == era.threshold() && !lacksShares && !isEndedByAnErasure(era);
        // Once too few shares are left, waiting keeps every file at risk.
        Duration patience = lacksShares ? Collections.min(List.of(grace, Circle.TRUSTED_FOR)) : grace;
        return circle.friends().hosts().stream()
                .filter(host -> (isRoutine || !host.isTarget()) && !hasStayedAway(host, patience))
                .filter(host -> !circle.standing(host).isRefusing())
                .filter(host -> !circle.hasMetThisGeneration(host)
                        || (next.needsShares()
                                && circle.standing(host).holdsShareOf(era)
                                && !circle.standing(host).holdsShareOf(next)))
                .toList();
    }

    /** A recovered machine has met nobody, so there the time counts from the recovery. */
    private boolean hasStayedAway(Friend host, Duration span) {
        Instant recovered =
                Instant.ofEpochMilli(own.newest().orElseThrow().generation().number());
        return circle.standing(host).reach() != Standing.Reach.UNTRIED
                && circle.isUnmetFor(span, host)
                && Durations.hasPassed(span, recovered, clock.instant());
    }

    private Stream<Friend> hosts() {
        // A target gets no share, since a recovery can begin from only one of them.
        return circle.friends().people().stream().filter(Friend::isHost).limit(Era.MAX_HOLDERS);
    }

    List<String> warnings() {
        List<String> warnings = new ArrayList<>();
        int inForce = eras.current().threshold();
        List<String> away = eras.next().map(this::awaited).orElse(List.of()).stream()
                .map(Friend::name)
                .toList();
        String takes = away.isEmpty()
                ? threshold
                        + " hosts that this node meets directly and that have room for a share, and nothing left to merge"
                : "word from " + String.join(" and ", away);
        if (threshold != inForce) {
            warnings.add("escrow.threshold is %d, but %d is still in force: that takes %s."
                    .formatted(threshold, inForce, takes));
        } else if (own.obliterator().applied().stream()
                .anyMatch(order -> order.destroysSharesOf(eras.current())
                        && clock.instant()
                                .isAfter(tree.dateOf(order.subject().issued()).plus(USUALLY_WITHIN)))) {
            warnings.add(
                    "An erasure cannot become final until the split key is replaced: that takes %s.".formatted(takes));
        }
        long holds = hosts().filter(host -> !host.hold().isZero()).count();
        if (holds > 0 && holds < inForce) {
            warnings.add(
                    "A state under a hold takes the shares of %d hosts too, and only %d keep a hold: give more of them one with 'angel friend set NAME --hold'."
                            .formatted(inForce, holds));
        }
        return warnings;
    }
}
