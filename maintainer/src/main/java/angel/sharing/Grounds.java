package angel.sharing;

import angel.base.Disk;
import angel.base.Durations;
import angel.graph.clone.Pool;
import angel.graph.share.Library;
import angel.graph.share.ShareId;
import angel.keys.OwnerId;
import angel.maintainer.Profile;
import angel.peer.Dialer;
import angel.peer.Friend;
import angel.peer.Roster;
import angel.peer.Whereabouts;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Optional;
import java.util.concurrent.Executor;
import java.util.function.Supplier;
import java.util.random.RandomGenerator;

/**
 * What sharing stands on.
 *
 * @param executor runs each task at once or on a thread of its own
 */
public record Grounds(
        Disk disk,
        Path home,
        Roster roster,
        Library library,
        Keyholder keyholder,
        Dialer dialer,
        Supplier<Profile> profile,
        InstantSource clock,
        RandomGenerator random,
        Executor executor) {
    OwnerId self() {
        return roster.self();
    }

    Pool pool() {
        return library.pool();
    }

    Optional<Friend> friend(OwnerId node) {
        return roster.friends().find(node).filter(friend -> !friend.isTarget());
    }

    Optional<Interest> interest(ShareId share) {
        return Optional.ofNullable(keyholder.interests().get(share));
    }

    Whereabouts whereabouts() {
        Profile own = profile.get();
        return new Whereabouts(own.addresses(), own.port());
    }

    Instant now() {
        return clock.instant();
    }

    boolean hasPassed(Duration span, Instant since) {
        return Durations.hasPassed(span, since, now());
    }
}
