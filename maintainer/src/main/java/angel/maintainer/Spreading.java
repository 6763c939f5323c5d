package angel.maintainer;

import angel.base.DiskFull;
import angel.base.Malformed;
import angel.graph.clone.Clone;
import angel.graph.clone.Order;
import angel.graph.clone.Refusal;
import angel.graph.clone.Replica;
import angel.graph.clone.Terms;
import angel.keys.ErasureId;
import angel.keys.OwnerId;
import angel.peer.Holding;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Passes orders both ways, for every clone that two nodes hold, so that a host that was away hears of an erasure from
 * whomever it meets first.
 *
 * @param insists whether to try again what has just achieved nothing
 */
record Spreading(Circle circle, OwnerId peer, boolean insists) {
    private static final Logger LOG = LoggerFactory.getLogger(Spreading.class);

    /** Returns whether the two had different orders. */
    boolean exchange(Caller.Meeting meeting) {
        Parts parts = circle.parts();
        Set<OwnerId> owners = new LinkedHashSet<>(parts.roster().sharedWith(peer));
        // One who no longer grants any room may still have what they took before.
        if (meeting.card().holding(parts.self()).bytes() > 0) {
            owners.add(parts.self());
        }
        owners.retainAll(meeting.card().holdings().keySet());
        boolean differed = false;
        for (OwnerId owner : owners) {
            Holding theirs = meeting.card().holding(owner);
            Optional<Clone> clone = parts.clones()
                    .ifOpen(owner)
                    .filter(open -> open.obliterator().digest() != theirs.orders());
            if (clone.isPresent()) {
                differed |= exchange(clone.get(), meeting.peer().replica(owner), theirs);
            }
        }
        return differed;
    }

    private boolean exchange(Clone clone, Replica there, Holding theirs) {
        Errands.Errand errand = new Errands.Errand(peer, clone.owner(), Errands.Kind.ORDERS);
        Holding mine = circle.holdings().orNothing(clone.owner());
        if (!insists && circle.errands().knownFailure(errand, mine, theirs).isPresent()) {
            return false;
        }
        tolerate(() -> {
            List<Order> offered = there.orders();
            fetch(clone, there, offered);
            send(clone, there, offered);
        });
        circle.errands().failed(errand, mine, theirs, "");
        return true;
    }

    private void fetch(Clone clone, Replica there, List<Order> offered) {
        Terms terms = circle.parts().roster().terms(clone.owner());
        for (Order order : offered) {
            if (clone.obliterator().wants(order, terms)) {
                tolerate(() -> there.targets(order)
                        .ifPresent(targets -> clone.replica(terms).present(order, targets)));
            } else if (terms.isOwn()) {
                circle.receipts().passedOver(order);
            }
        }
    }

    /** Gives a holder the orders that it has not listed. */
    static void send(Clone clone, Replica there, List<Order> listed) {
        Map<ErasureId, Order> known = new HashMap<>();
        listed.forEach(order -> known.put(order.id(), order));
        for (Order order : clone.obliterator().current()) {
            if (order.isNewerThan(known.get(order.id()))) {
                tolerate(() ->
                        clone.obliterator().targets(order.id()).ifPresent(targets -> there.present(order, targets)));
            }
        }
    }

    /** One order that is not taken must hold up neither the others nor the copying of files. */
    private static void tolerate(Runnable step) {
        try {
            step.run();
        } catch (Refusal | Malformed | DiskFull e) {
            LOG.info("An order was not passed on: {}", e.getMessage());
        }
    }
}
