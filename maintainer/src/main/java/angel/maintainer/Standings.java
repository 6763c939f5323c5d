package angel.maintainer;

import angel.base.Disk;
import angel.base.Failure;
import angel.base.Malformed;
import angel.keys.ObjectId;
import angel.keys.OwnerId;
import angel.peer.Card;
import angel.peer.Holding;
import angel.peer.JsonFile;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Each friend's {@link Standing}. What they hold is saved as a hint, so that a node that just started has an answer. */
final class Standings {
    private static final Logger LOG = LoggerFactory.getLogger(Standings.class);

    /** A meeting with no news is not worth waking the disk for, until the saved time is this old. */
    private static final Duration SAVE_AT_LEAST_EVERY = Duration.ofHours(6);

    record Saved(Map<String, Held> friends) {}

    record Held(@Nullable String root, long generation, long revision, long bytes, long verified) {}

    private final JsonFile<Saved> file;
    private final Map<OwnerId, Standing> standings = new ConcurrentHashMap<>();
    private Map<OwnerId, Standing> saved = Map.of();

    Standings(Disk disk, Path home) {
        file = new JsonFile<>(disk, home.resolve("store/holdings.json"), Saved.class);
        try {
            file.read()
                    .ifPresent(read ->
                            read.friends.forEach((owner, held) -> standings.put(OwnerId.parse(owner), restore(held))));
            saved = Map.copyOf(standings);
        } catch (Malformed e) {
            LOG.warn("The hints on what friends hold are damaged, and will be gathered anew.");
        }
    }

    private static Standing restore(Held held) {
        Holding holding = new Holding(
                held.root == null ? null : ObjectId.parse(held.root), held.generation, held.revision, held.bytes);
        return new Standing(
                holding,
                Standing.Reach.UNTRIED,
                null,
                held.verified == 0 ? null : Instant.ofEpochSecond(held.verified),
                null,
                0);
    }

    Standing of(OwnerId friend) {
        return standings.getOrDefault(friend, Standing.UNKNOWN);
    }

    void update(OwnerId friend, UnaryOperator<Standing> change) {
        standings.compute(friend, (owner, old) -> change.apply(old == null ? Standing.UNKNOWN : old));
    }

    synchronized void heard(OwnerId friend, Card card, Instant now) {
        update(friend, standing -> standing.heard(card, now));
        notifyAll();
        Standing before = saved.getOrDefault(friend, Standing.UNKNOWN);
        Instant verified = before.lastVerified();
        if (!before.holding().equals(card.holding())
                || (card.holding().root() != null
                        && verified != null
                        && verified.plus(SAVE_AT_LEAST_EVERY).isBefore(now))) {
            save();
        }
    }

    /** Waits until a friend reports holding something else than now. False if it does not in the time between calls. */
    synchronized boolean awaitProgress(OwnerId friend) {
        Holding before = of(friend).holding();
        long deadline = System.nanoTime() + Standing.CALLS_WITHIN.toNanos();
        try {
            while (of(friend).holding().equals(before) && System.nanoTime() < deadline) {
                TimeUnit.NANOSECONDS.timedWait(this, deadline - System.nanoTime());
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        return !of(friend).holding().equals(before);
    }

    synchronized void save() {
        Map<OwnerId, Standing> current = Map.copyOf(standings);
        if (current.equals(saved)) {
            return;
        }
        Map<String, Held> friends = new TreeMap<>();
        current.forEach((owner, standing) -> {
            Holding holding = standing.holding();
            long verified = standing.lastVerified() == null
                    ? 0
                    : standing.lastVerified().getEpochSecond();
            friends.put(
                    owner.hex(),
                    new Held(
                            Objects.toString(holding.root(), null),
                            holding.generation(),
                            holding.revision(),
                            holding.bytes(),
                            verified));
        });
        try {
            file.write(new Saved(friends));
            saved = current;
        } catch (Failure e) {
            LOG.warn("The hints on what friends hold were not saved: {}", e.getMessage());
        }
    }
}
