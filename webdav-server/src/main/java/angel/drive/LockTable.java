package angel.drive;

import static org.eclipse.jetty.http.HttpStatus.LOCKED_423;
import static org.eclipse.jetty.http.HttpStatus.SERVICE_UNAVAILABLE_503;

import angel.base.Waiting;
import angel.graph.tree.Precondition;
import angel.graph.tree.TreePath;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;

/**
 * The locks in force, kept in memory only.
 *
 * <p>It also knows the changes that it has let through and that are not yet finished. No lock is granted over one, or
 * its holder could read a file and then see it change. And no lock expires under one, so an upload may outlast the
 * lock that it began with.
 */
final class LockTable {
    private final InstantSource clock;
    private final RandomIds ids;
    private final Map<String, Lock> byToken = new LinkedHashMap<>();
    private final Map<Precondition, List<Scope>> changesUnderWay = new HashMap<>();

    LockTable(InstantSource clock, RandomIds ids) {
        this.clock = clock;
        this.ids = ids;
    }

    synchronized Lock grant(Scope scope, boolean exclusive, String ownerXml, Duration timeout) {
        awaitChangesIn(scope);
        var lock = new Lock(
                "urn:uuid:" + ids.next(),
                scope,
                exclusive,
                ownerXml,
                clock.instant().plus(timeout));
        for (Lock other : inForce()) {
            if (other.conflictsWith(lock)) {
                throw lockedBy(other);
            }
        }
        if (byToken.size() >= Limits.LOCKS) {
            throw new Refusal(
                    SERVICE_UNAVAILABLE_503, "The drive holds too many locks: close some files and try again.");
        }
        byToken.put(lock.token(), lock);
        return lock;
    }

    /** Gives the lock a new timeout, if it covers the path. */
    synchronized Optional<Lock> refresh(String token, TreePath path, Duration timeout) {
        Optional<Lock> refreshed =
                find(token, path).map(lock -> lock.expiringAt(clock.instant().plus(timeout)));
        refreshed.ifPresent(lock -> byToken.put(token, lock));
        return refreshed;
    }

    /** The lock with this token, if it covers the path. */
    synchronized Optional<Lock> find(String token, TreePath path) {
        return Optional.ofNullable(byToken.get(token))
                .filter(lock -> !hasExpired(lock) && lock.scope().covers(path));
    }

    synchronized void release(Lock lock) {
        byToken.remove(lock.token());
    }

    synchronized void releaseWhereRoot(Predicate<TreePath> isGone) {
        byToken.values().removeIf(lock -> isGone.test(lock.scope().root()));
    }

    /** The content of the path's {@code lockdiscovery} property. */
    synchronized String discover(TreePath path) {
        var xml = new StringBuilder();
        for (Lock lock : byToken.values()) {
            if (lock.scope().covers(path) && !hasExpired(lock)) {
                xml.append(describe(lock));
            }
        }
        return xml.toString();
    }

    String describe(Lock lock) {
        return lock.toXml(clock.instant());
    }

    /** Lets a change through if it has the tokens for all that it touches, else refuses it. Follow with {@link #finish}. */
    synchronized void admit(Precondition change, List<Scope> touched, Set<String> tokens) {
        for (Lock lock : inForce()) {
            for (Scope scope : touched) {
                if (lock.scope().overlaps(scope) && !opens(tokens, lock.scope().intersection(scope))) {
                    throw lockedBy(lock);
                }
            }
        }
        changesUnderWay.put(change, touched);
    }

    synchronized void finish(Precondition change) {
        changesUnderWay.remove(change);
        notifyAll();
    }

    /** Locks overlap only if they are shared, and then the token of any one of them will do. */
    private boolean opens(Set<String> tokens, Scope locked) {
        return tokens.stream()
                .map(byToken::get)
                .anyMatch(lock -> lock != null && lock.scope().contains(locked));
    }

    private Collection<Lock> inForce() {
        byToken.values().removeIf(this::hasExpired);
        return byToken.values();
    }

    private boolean hasExpired(Lock lock) {
        // One that ends too far ahead was granted before the clock was set back.
        Instant now = clock.instant();
        return (!now.isBefore(lock.expires()) || lock.expires().isAfter(now.plus(Limits.LONGEST_LOCK.multipliedBy(2))))
                && !isChanging(lock.scope());
    }

    private boolean isChanging(Scope scope) {
        return changesUnderWay.values().stream().flatMap(List::stream).anyMatch(scope::overlaps);
    }

    private void awaitChangesIn(Scope scope) {
        if (!Waiting.until(this, Limits.LOCK_WAIT, () -> !isChanging(scope))) {
            throw new Refusal(
                    LOCKED_423, "Another request is changing this file or folder: try again when it is done.");
        }
    }

    private static Refusal lockedBy(Lock lock) {
        return new Refusal(
                LOCKED_423,
                "Another program has locked %s: close it there, or wait for the lock to expire."
                        .formatted(lock.scope().root()));
    }
}
