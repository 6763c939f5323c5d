package angel.maintainer;

import angel.graph.clone.Clone;
import angel.graph.clone.Coverage;
import angel.graph.clone.Inventory;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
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

    Maintainer.Findings run(boolean deep) {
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
        visits.visitAll(Auditor.Depth.GLANCE, Visits.STALL);
        visits.visitAll(deep ? Auditor.Depth.EVERYTHING : Auditor.Depth.SAMPLE, Duration.ofDays(1));
        AtomicLong left = new AtomicLong(parts.friends().all().stream()
                .mapToLong(friend -> circle.standing(friend).audits().failures())
                .sum());
        parts.forEachClone(
                background,
                clone -> inventory(clone).ifPresent(inventory -> left.addAndGet(inventory.forEach(ref -> {}))));
        long repaired = mendedHere()
                - mendedBefore
                + mendedAtHosts.stream().mapToLong(LongSupplier::getAsLong).sum();
        return new Maintainer.Findings(repaired + left.get(), repaired);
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
