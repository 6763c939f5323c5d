package angel.node;

import angel.keys.OwnerId;
import angel.keys.secret.NodeKeys;
import angel.keys.secret.Phrase;
import angel.maintainer.Gathering;
import angel.targets.Site;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The holders that an {@link Inquiry} has found.
 *
 * @param keys of the generation that a recovery would begin
 * @param sources the holders that the user named
 * @param otherTargets those that were not named and are there, by id; they are added as they are found
 * @param everyone the sources, and the hosts to which they have led
 */
record Findings(
        Phrase phrase,
        NodeKeys keys,
        Origin origin,
        List<Source> sources,
        Map<OwnerId, Site> otherTargets,
        Gathering everyone) {
    /** The site is null for a friend. */
    record Source(
            String name, Gathering.Holder holder, @Nullable Site site) {}

    /** The holders whose revisions and objects count. */
    Gathering used() {
        return origin.isOnly()
                ? everyone.restrictedTo(sources.stream().map(Source::holder).toList())
                : everyone;
    }

    /** Those of the other targets that are among the holders. */
    Stream<Source> otherTargetsRead() {
        return otherTargets.entrySet().stream()
                .flatMap(target -> everyone.holderCalled(target.getKey()).stream()
                        .map(holder -> new Source(target.getValue().place(), holder, target.getValue())));
    }

    /** The friends that have answered, and the targets that are there. */
    Set<OwnerId> reached() {
        return Stream.concat(
                        used().holders().stream().flatMap(holder -> holder.owner().stream()),
                        otherTargets.keySet().stream())
                .collect(Collectors.toCollection(LinkedHashSet::new));
    }

    Gathering alone(Source source) {
        return everyone.restrictedTo(List.of(source.holder));
    }

    /** Shares say nothing of the state, so every holder's count. */
    Choice choice() {
        return new Choice(phrase, used(), everyone.shares(), origin.before() != null);
    }
}
