package angel.maintainer;

import angel.graph.clone.Coverage;
import angel.graph.clone.Head;
import angel.keys.Envelope;
import angel.peer.Holding;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Decides which heads one clone should get from another, by what the two say that they hold. */
final class Plan {
    /** A head to send, and whether the receiver has to be offered it first. */
    record Step(Envelope head, boolean isOffer) {}

    private Plan() {}

    /**
     * From the owner to a host: its one revision. If that is damaged it will replace none of the host's, so those get
     * what they lack while the owner still has it.
     */
    static List<Step> fromOwner(Holding owner, Holding host) {
        List<Step> steps = new ArrayList<>();
        owner.first().filter(own -> !host.hasWhole(own.root())).ifPresent(own -> {
            steps.add(new Step(own.envelope(), true));
            if (!own.isWhole()) {
                steps.addAll(gaps(
                        owner,
                        host.heads().stream()
                                .filter(head -> !head.root().equals(own.root()))
                                .toList()));
            }
        });
        return steps;
    }

    /** From a host to the owner: what the owner has lost, and the branches that its revision does not descend from. */
    static List<Step> toOwner(Holding host, Holding owner, Predicate<Head> isForeign) {
        List<Step> steps = new ArrayList<>(gaps(host, owner.heads()));
        host.heads().stream()
                .filter(head -> owner.head(head.root()).isEmpty() && isForeign.test(head))
                .forEach(head -> steps.add(new Step(head.envelope(), true)));
        return steps;
    }

    /** Between hosts: the sender's last whole revision and then its newest, if they are news, and whatever fills gaps. */
    static List<Step> betweenHosts(Holding from, Holding to) {
        List<Step> steps = new ArrayList<>(gaps(from, to.heads()));
        Stream.concat(
                        from.heads().stream()
                                .filter(head -> head.reached() == Coverage.WHOLE)
                                .limit(1),
                        from.first().stream())
                .distinct()
                .filter(head -> head.reached().reaches(Coverage.OUTLINE))
                .filter(head -> to.first()
                        .filter(newest -> Head.AGE.compare(head.envelope(), newest.envelope()) <= 0)
                        .isEmpty())
                .forEach(head -> steps.add(new Step(head.envelope(), true)));
        return steps;
    }

    // Objects are shared between revisions, so a sender can help with a head that it does not have.
    private static List<Step> gaps(Holding from, List<Head> heads) {
        return from.bytes() == 0
                ? List.of()
                : heads.stream()
                        .filter(head -> !head.isWhole())
                        .map(head -> new Step(head.envelope(), false))
                        .toList();
    }

    /** Whether a clone has lost something that it had. */
    static boolean isDamaged(Holding holding) {
        return holding.heads().stream().anyMatch(head -> !head.coverage().reaches(head.reached()));
    }
}
