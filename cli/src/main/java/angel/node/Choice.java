package angel.node;

import angel.base.Failure;
import angel.base.Malformed;
import angel.graph.clone.Clone;
import angel.graph.clone.Coverage;
import angel.graph.clone.GraphObject;
import angel.graph.clone.Head;
import angel.graph.clone.Header;
import angel.graph.clone.Placement;
import angel.keys.Envelope;
import angel.keys.ObjectId;
import angel.keys.OwnerId;
import angel.keys.Share;
import angel.keys.secret.EraKey;
import angel.keys.secret.RecoveryKey;
import angel.maintainer.Gathering;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.LongConsumer;
import java.util.stream.Collectors;

/** Picks the revision that a recovery starts from, and leaves it as the clone's one head with as much outline as can be had. */
record Choice(Clone own, Gathering gathering, RecoveryKey key, List<Share> shares, LongConsumer moved) {
    /**
     * The newest that some holder once had whole. A newer one that was still arriving may lack what it replaced, so it
     * is better merged in afterwards. Lost folders are accepted only if every revision has some.
     */
    Head among(List<Head> heads) {
        Set<ObjectId> complete = heads.stream()
                .map(Head::envelope)
                .distinct()
                .filter(this::hasReachedEnough)
                .map(Envelope::root)
                .collect(Collectors.toSet());
        Set<ObjectId> seen = new HashSet<>();
        List<Head> candidates = heads.stream()
                .sorted(Comparator.comparing((Head head) -> head.reached() != Coverage.WHOLE)
                        .thenComparing(head -> !complete.contains(head.root()))
                        .thenComparing(Head::envelope, Head.AGE.reversed()))
                .filter(head -> seen.add(head.root()))
                .toList();
        return candidates.stream()
                .filter(head -> begin(head) && gathering.fill(own, head.root(), Coverage.OUTLINE, moved))
                .findFirst()
                .or(() -> candidates.stream()
                        .filter(head -> begin(head) && hasTopFolder(head))
                        .findFirst())
                .orElseThrow(
                        () -> new Failure(
                                candidates.stream().allMatch(head -> eraOf(head).isEmpty())
                                        ? "Your files open only with the shares of %d hosts, and fewer were found: give their addresses with commas between them, or try again when more are online."
                                                .formatted(candidates
                                                        .get(0)
                                                        .envelope()
                                                        .era()
                                                        .threshold())
                                        : "No friend that can be reached has the top folder of your files: try again when more are online."));
    }

    /** Where content is spread, a revision that has reached some hosts is of use only with the parts of those that are still behind. */
    private boolean hasReachedEnough(Envelope head) {
        Set<OwnerId> having = gathering.holders().stream()
                .filter(holder -> holder.heads().stream()
                        .anyMatch(held ->
                                held.reached() == Coverage.WHOLE && Head.AGE.compare(held.envelope(), head) >= 0))
                .map(holder -> holder.generation().owner())
                .collect(Collectors.toSet());
        Placement placement = having.size() == gathering.holders().size()
                ? Placement.EVERYWHERE
                : own.read(head.root())
                        .or(() -> gathering.header(head.root()))
                        .map(root -> Header.of(root).placement())
                        .orElse(Placement.EVERYWHERE);

        Set<OwnerId> behind = gathering.holders().stream()
                .map(holder -> holder.generation().owner())
                .filter(holder -> !having.contains(holder))
                .collect(Collectors.toSet());
        return behind.stream().noneMatch(placement::isSeated) || placement.spare(having) >= 0;
    }

    Optional<EraKey> eraOf(Head head) {
        return EraKey.join(own.owner(), head.envelope().era(), shares);
    }

    private boolean begin(Head head) {
        try {
            if (eraOf(head).map(era -> key.open(head.envelope(), era)).isEmpty()) {
                return false;
            }
        } catch (Malformed e) {
            // Signed by one of the owner's machines but of no use, which only one in a thief's hands would do.
            return false;
        }
        Optional<GraphObject> root = own.read(head.root()).or(() -> gathering.header(head.root()));
        root.ifPresent(found -> own.restart(head.envelope(), found));
        return root.isPresent();
    }

    private boolean hasTopFolder(Head head) {
        return own.read(head.root())
                .flatMap(root -> root.layout().refs().stream().findFirst())
                .filter(top -> own.contains(top.id()))
                .isPresent();
    }
}
