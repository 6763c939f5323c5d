package angel.maintainer;

import angel.graph.clone.Clone;
import angel.graph.clone.Coverage;
import angel.graph.clone.Inventory;
import angel.keys.OwnerId;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongSupplier;

/** One check: reads what is stored here, audits the hosts, and counts what was damaged and what is sound again. */
final class Checkup {
    private final Circle circle;
    private final Parts parts;
    private final Visits visits;
    private final Background background;

    Checkup(Circle circle, Visits visits, Background background) {
        this.circle = circle;
        this.parts = circle.parts();
        this.visits = visits;
        this.background = background;
    }

    /** It stops waiting for a node that moves next to nothing for {@code stall}. */
    Maintainer.Findings run(boolean deep, Duration stall) {
        long mendedBefore = mendedHere();
        List<LongSupplier> mendedAtHosts = parts.friends().all().stream()
                .map(circle::standing)
                .map(Checkup::mendedFromNowOn)
                .toList();
        // Not in the tolerant way, or a check that could not read would say that it found no damage.
        parts.owners().map(parts.clones()::of).forEach(clone -> {
            clone.verifyPacks();
            if (deep) {
                clone.scrubAll();
            } else {
                inventory(clone).ifPresent(inventory -> clone.fetch(inventory.sample(parts.random()), object -> {}));
            }
        });
        // Repairs first, since an audit judges only what this node has and the host claims.
        Set<OwnerId> stalled = visits.visitAll(Auditor.Depth.GLANCE, stall, Set.of());
        Set<OwnerId> unaudited = deep
                ? visits.visitAll(Auditor.Depth.EVERYTHING, Duration.ofDays(1), stalled)
                : visits.visitAll(Auditor.Depth.SAMPLE, stall, stalled);
        AtomicLong left = new AtomicLong(parts.friends().all().stream()
                .mapToLong(friend -> circle.standing(friend).audits().failures())
                .sum());
        parts.forEachClone(
                background,
                clone -> inventory(clone).ifPresent(inventory -> left.addAndGet(inventory.forEach(ref -> {}))));
        long repaired = mendedHere()
                - mendedBefore
                + mendedAtHosts.stream().mapToLong(LongSupplier::getAsLong).sum();
        return new Maintainer.Findings(repaired + left.get(), repaired, unaudited);
    }

    /** Of the revision that should be whole here: the owner's own, or the last that a friend's clone had whole. */
    private Optional<Inventory> inventory(Clone clone) {
        return clone.heads().stream()
                .filter(head -> clone.owner().equals(parts.self()) || head.reached() == Coverage.WHOLE)
                .findFirst()
                .flatMap(head -> clone.inventory(head.root()));
    }

    private static LongSupplier mendedFromNowOn(Standing host) {
        long sent = host.repaired();
        long wrong = host.foundWrong();
        return () -> Math.max(
                host.repaired() - sent,
                host.foundWrong() - wrong - host.audits().failures());
    }

    private long mendedHere() {
        AtomicLong total = new AtomicLong();
        parts.forEachClone(background, clone -> total.addAndGet(clone.mended()));
        return total.get();
    }
}
