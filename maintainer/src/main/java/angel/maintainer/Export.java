package angel.maintainer;

import angel.base.FormatMark;
import angel.graph.clone.Clone;
import angel.graph.clone.Clones;
import angel.graph.clone.Order;
import angel.graph.clone.Pin;
import angel.graph.clone.Replica;
import angel.graph.clone.Terms;
import angel.keys.OwnerId;
import angel.peer.Holding;
import angel.peer.Post;
import java.nio.file.Path;
import java.util.List;

/**
 * Copies a friend's clone, with the notice that names its other hosts, into a folder laid out like a home. A second
 * export to the same folder adds only what is new, mends what has rotted there, and erases what has been erased here.
 */
record Export(Parts parts, Holdings holdings) {
    Holding write(OwnerId owner, Path folder) {
        FormatMark.requireKnown(parts.disk(), folder);
        Clone clone = parts.clones().of(owner);
        Pin pin = clone.pin();
        try (pin;
                Clones target = new Clones(
                        parts.disk(), folder, Clones.Indexes.in(parts.disk(), folder), parts.self(), parts.clock())) {
            Clone copy = target.of(owner);
            Replica there = copy.replica(Terms.UNLIMITED);
            copy.scrubAll();
            Transfer transfer = new Transfer(clone.replica(Terms.UNLIMITED), there, () -> true, bytes -> {});
            List<Plan.Step> steps = Plan.betweenHosts(holdings.of(owner), heldIn(copy));
            // The heads go before the orders. The last whole one may be from before an erasure, and a folder that had
            // carried the order out to its end would refuse it.
            steps.stream().filter(Plan.Step::isOffer).forEach(step -> transfer.offer(step.head()));
            // Not those that a hold delays, since the folder has none.
            for (Order order : clone.obliterator().applied()) {
                if (copy.obliterator().wants(order, Terms.UNLIMITED)) {
                    clone.obliterator().targets(order.id()).ifPresent(targets -> there.present(order, targets));
                }
            }
            for (Plan.Step step : steps) {
                if (heldIn(copy).head(step.head().root()).isPresent()) {
                    transfer.fill(step.head().root());
                }
            }
            clone.shares().all().forEach(copy.shares()::keep);
            parts.post().noticeLetter(owner).ifPresent(notice -> Post.saveNotice(parts.disk(), folder, notice));
            copy.sync();
            copy.obliterator().enforce(Terms.UNLIMITED);
            copy.collectGarbage();
            return heldIn(copy);
        }
    }

    private static Holding heldIn(Clone copy) {
        return Holding.of(copy, false, "", List.of());
    }
}
