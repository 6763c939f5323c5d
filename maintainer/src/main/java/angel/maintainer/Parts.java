package angel.maintainer;

import angel.base.Disk;
import angel.base.Durations;
import angel.graph.clone.Clone;
import angel.graph.clone.Clones;
import angel.keys.Generation;
import angel.keys.OwnerId;
import angel.peer.Dialer;
import angel.peer.Friend;
import angel.peer.Friends;
import angel.peer.Invitations;
import angel.peer.Post;
import angel.peer.Roster;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a maintainer stands on.
 *
 * @param executor runs each task at once or on a thread of its own, never behind another
 */
public record Parts(
        Disk disk,
        Path home,
        Generation generation,
        Roster roster,
        Invitations invitations,
        Clones clones,
        Dialer dialer,
        TargetAccess targets,
        Supplier<Profile> profile,
        InstantSource clock,
        RandomGenerator random,
        Executor executor) {
    OwnerId self() {
        return generation.owner();
    }

    Friends friends() {
        return roster.friends();
    }

    Post post() {
        return roster.post();
    }

    Clone own() {
        return clones.of(self());
    }

    /** Those whose clones are kept here. */
    Stream<OwnerId> owners() {
        return Stream.concat(Stream.of(self()), friends().people().stream().map(Friend::owner));
    }

    /** A clone that fails keeps no other from its turn. */
    void forEachClone(Background background, Consumer<Clone> work) {
        owners().forEach(owner -> background.tolerate(() -> work.accept(clones.of(owner))));
    }

    Instant now() {
        return clock.instant();
    }

    /** Never having happened counts as long ago. */
    boolean hasPassed(Duration span, @Nullable Instant since) {
        return since == null || Durations.hasPassed(span, since, now());
    }
}
