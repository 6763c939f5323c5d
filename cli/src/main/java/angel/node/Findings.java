package angel.node;

import angel.keys.secret.NodeKeys;
import angel.keys.secret.Phrase;
import angel.maintainer.Gathering;
import angel.targets.Site;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The holders that an {@link Inquiry} has found.
 *
 * @param keys of the generation that a recovery would begin
 * @param sources the holders that the user named
 * @param everyone the sources, and the hosts to which they have led
 */
record Findings(Phrase phrase, NodeKeys keys, Origin origin, List<Source> sources, Gathering everyone) {
    /** The site is null for a friend. */
    record Source(
            String name, Gathering.Holder holder, @Nullable Site site) {}

    /** The holders whose revisions and objects count. */
    Gathering used() {
        return origin.isOnly()
                ? everyone.restrictedTo(sources.stream().map(Source::holder).toList())
                : everyone;
    }

    Gathering alone(Source source) {
        return everyone.restrictedTo(List.of(source.holder));
    }

    /** Shares say nothing of the state, so every holder's count. */
    Choice choice() {
        return new Choice(phrase, used(), everyone.shares(), origin.before() != null);
    }
}
