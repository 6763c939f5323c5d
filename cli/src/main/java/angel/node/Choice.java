package angel.node;

import angel.base.Failure;
import angel.base.Malformed;
import angel.graph.clone.Clone;
import angel.graph.clone.Coverage;
import angel.graph.clone.GraphObject;
import angel.graph.clone.Head;
import angel.graph.clone.Header;
import angel.graph.clone.Placement;
import angel.graph.tree.RevisionReader;
import angel.keys.Envelope;
import angel.keys.ObjectId;
import angel.keys.OwnerId;
import angel.keys.Share;
import angel.keys.secret.EraKey;
import angel.keys.secret.Phrase;
import angel.keys.secret.SealingKey;
import angel.maintainer.Gathering;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.LongConsumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Picks the revision that a recovery starts from.
 *
 * @param isOfEarlierState whether to pick among the states that holds have kept
 */
record Choice(Phrase phrase, Gathering gathering, List<Share> shares, boolean isOfEarlierState) {
    record Opened(Head head, RevisionReader reader) {}

    /** Opens the best revision at its holders, and stores nothing. */
    Opened open() {
        return tryToOpen().orElseThrow(() -> noneOpens(candidates()));
    }

    Optional<Opened> tryToOpen() {
        for (Head head : candidates()) {
            Optional<RevisionReader> reader = read(head, gathering).filter(RevisionReader::hasTopFolder);
            if (reader.isPresent()) {
                return Optional.of(new Opened(head, reader.get()));
            }
        }
        return Optional.empty();
    }

    /** The newest revision, if the holders so far have too little of it for it to be the best. */
    Optional<RevisionReader> newestIfPassedOver() {
        return gathering.heads().stream()
                .max(Comparator.comparing(Head::envelope, Head.AGE))
                .filter(newest -> !newest.root().equals(candidates().get(0).root()))
                .flatMap(newest -> read(newest, gathering));
    }

    /**
     * Leaves the best revision as a clone's one head, with as much outline as can be had. Lost folders are accepted only
     * if every revision has some.
     */
    Head fetchInto(Clone own, LongConsumer moved) {
        List<Head> candidates = candidates();
        return candidates.stream()
                .filter(head -> begin(own, head) && gathering.fill(own, head.root(), Coverage.OUTLINE, moved))
                .findFirst()
                .or(() -> candidates.stream()
                        .filter(head -> begin(own, head) && hasTopFolder(own, head))
                        .findFirst())
                .orElseThrow(() -> noneOpens(candidates));
    }

    /**
     * First the newest that some holder once had whole. A newer one that was still arriving may lack what it replaced, so
     * it is better merged in afterwards.
     */
    private List<Head> candidates() {
        if (gathering.heads().isEmpty()) {
            throw new Failure(
                    "No friend that can be reached holds a revision of your files: try another, or try again when more are online.");
        }
        List<Head> heads = isOfEarlierState ? earlierStates() : gathering.heads();
        Set<ObjectId> complete = heads.stream()
                .map(Head::envelope)
                .distinct()
                .filter(this::hasReachedEnough)
                .map(Envelope::root)
                .collect(Collectors.toSet());
        Set<ObjectId> seen = new HashSet<>();
        return heads.stream()
                .sorted(Comparator.comparing((Head head) -> head.reached() != Coverage.WHOLE)
                        .thenComparing(head -> !complete.contains(head.root()))
                        .thenComparing(Head::envelope, Head.AGE.reversed()))
                .filter(head -> seen.add(head.root()))
                .toList();
    }

    private List<Head> earlierStates() {
        List<Head> states = gathering.holders().stream()
                .flatMap(holder -> Stream.ofNullable(holder.state()))
                .toList();
        if (states.isEmpty()) {
            throw new Failure(
                    "No friend that can be reached keeps a state from that time or before: give a later one. Only a host with a hold keeps earlier states, and for that long.");
        }
        return states;
    }

    private Failure noneOpens(List<Head> candidates) {
        return new Failure(
                candidates.stream().allMatch(head -> eraOf(head).isEmpty())
                        ? "Your files open only with the shares of %d hosts, and fewer were found: give their addresses or exports, each with --from, or try again when more are online."
                                .formatted(candidates.get(0).envelope().era().threshold())
                        : "No friend that can be reached has the top folder of your files: try again when more are online.");
    }

    /** Where content is spread, a revision that has reached some hosts is of use only with the parts of those that are still behind. */
    private boolean hasReachedEnough(Envelope head) {
        Set<OwnerId> having = gathering.holders().stream()
                .filter(holder -> holder.heads().stream()
                        .anyMatch(held ->
                                held.reached() == Coverage.WHOLE && Head.AGE.compare(held.envelope(), head) >= 0))
                .flatMap(holder -> holder.owner().stream())
                .collect(Collectors.toSet());
        Set<OwnerId> behind = gathering.holders().stream()
                .flatMap(holder -> holder.owner().stream())
                .filter(holder -> !having.contains(holder))
                .collect(Collectors.toSet());
        Placement placement = behind.isEmpty()
                ? Placement.EVERYWHERE
                : gathering
                        .header(head.root())
                        .map(root -> Header.of(root).placement())
                        .orElse(Placement.EVERYWHERE);
        return behind.stream().noneMatch(placement::isSeated) || placement.spare(having) >= 0;
    }

    Optional<EraKey> eraOf(Head head) {
        return EraKey.join(phrase.owner(), head.envelope().era(), shares);
    }

    Optional<SealingKey> keyOf(Head head) {
        try {
            return eraOf(head).map(era -> phrase.recoveryKey().open(head.envelope(), era));
        } catch (Malformed e) {
            // Signed by one of the owner's machines but of no use, which only one in a thief's hands would do.
            return Optional.empty();
        }
    }

    /** Opens a revision at some of the holders. */
    Optional<RevisionReader> read(Head head, Gathering holders) {
        try {
            return keyOf(head)
                    .flatMap(key -> holders.header(head.root()).map(root -> new RevisionReader(root, key, holders)));
        } catch (Malformed e) {
            // As with a key that is of no use.
            return Optional.empty();
        }
    }

    private boolean begin(Clone own, Head head) {
        Optional<GraphObject> root =
                keyOf(head).flatMap(key -> own.read(head.root()).or(() -> gathering.header(head.root())));
        root.ifPresent(found -> own.restart(head.envelope(), found));
        return root.isPresent();
    }

    private static boolean hasTopFolder(Clone own, Head head) {
        return own.read(head.root())
                .flatMap(root -> root.layout().refs().stream().findFirst())
                .filter(top -> own.contains(top.id()))
                .isPresent();
    }
}
