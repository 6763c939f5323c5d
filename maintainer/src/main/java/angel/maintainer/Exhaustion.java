package angel.maintainer;

import angel.base.DiskFull;
import angel.base.Failure;
import angel.graph.clone.Clone;
import angel.graph.clone.GraphObject;
import angel.graph.clone.Head;
import angel.graph.clone.Refusal;
import angel.graph.clone.Replica;
import angel.graph.clone.Terms;
import angel.keys.ObjectId;
import angel.peer.Contact;
import angel.peer.Friend;
import angel.peer.Unreachable;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.locks.LockSupport;

/**
 * Makes sure that what the own clone lacks is at no host, before the owner gives it up. Hosts drop what the owner has
 * given up, so any doubt here is a refusal.
 */
record Exhaustion(Circle circle, boolean patient) {
    /** A host greets before and after it delivers, so this many with nothing delivered mean that it has nothing. */
    private static final int QUIET_GREETINGS = 3;

    private static final Duration LONGEST_WAIT = Duration.ofMinutes(5);
    private static final Duration POLL = Duration.ofMillis(200);
    private static final long ROOM_NEEDED = 2L * GraphObject.MAX_BYTES;

    void run() {
        Clone own = circle.parts().own();
        // What one host supplies may name what another has.
        for (long before = -1; own.mended() != before && !gaps().isEmpty(); ) {
            before = own.mended();
            if (own.freeBytes() < ROOM_NEEDED) {
                throw new DiskFull(circle.parts().home());
            }
            circle.friends().all().stream()
                    .filter(circle.standings()::mayHoldSomething)
                    .forEach(this::exhaust);
            gaps().stream().map(Head::root).filter(this::isSpread).forEach(this::exhaustTogether);
        }
    }

    private List<Head> gaps() {
        return circle.ownHeads().stream().filter(head -> !head.isWhole()).toList();
    }

    private boolean isSpread(ObjectId root) {
        return circle.parts().own().placement(root).hasSeats();
    }

    private void exhaustTogether(ObjectId root) {
        boolean allAnswered = circle.refill().exhaust(root);
        if (gaps().stream().anyMatch(head -> head.root().equals(root))) {
            if (!allAnswered) {
                throw new Failure(
                        "A host that may have what is lost cannot be reached from here, so nothing is given up: try again when all can, or first remove that one.");
            }
            circle.meetAll();
            if (circle.layout().spare(host -> circle.standing(host).holding().hasWhole(root)) >= 0) {
                throw new Failure(
                        "Your hosts say that they have everything between them, so nothing is given up: run 'angel check' again later.");
            }
        }
    }

    private static Failure outOfReach(Friend host) {
        return new Failure(
                "%s cannot be reached, and may have what is lost: wait for them, or first run 'angel %s remove'."
                        .formatted(host.name(), host.isTarget() ? "target" : "friend"));
    }

    private void exhaust(Friend host) {
        if (gaps().isEmpty()) {
            return;
        }
        try {
            Replica there = circle.caller()
                    .meet(Contact.of(host))
                    .peer()
                    .replica(circle.parts().self());
            Replica here = circle.parts().own().replica(Terms.OWN);
            gaps().forEach(head -> new Transfer(there, here, () -> true, bytes -> {}).fill(head.root()));
            // Being asked may have shown it damage of its own.
            circle.caller().meet(Contact.of(host));
        } catch (Unreachable e) {
            awaitQuiet(host);
        } catch (Refusal e) {
            throw e.reason() != Refusal.Reason.STRANGER
                    ? e
                    : new Failure(
                            "%s has ended the friendship, and may have what is lost: pair with them again, or first run 'angel friend remove'."
                                    .formatted(host.name()),
                            e);
        }
        if (gaps().stream()
                .map(Head::root)
                .filter(root -> !isSpread(root))
                .anyMatch(circle.standing(host).holding()::hasWhole)) {
            throw new Failure(
                    "%s says that it has everything, so nothing is given up: run 'angel check' again later, or first 'angel friend remove'."
                            .formatted(host.name()));
        }
    }

    /** For a host that brings what it has by itself. */
    private void awaitQuiet(Friend host) {
        Parts parts = circle.parts();
        Standing standing = circle.standing(host);
        long enough = standing.timesHeard() + QUIET_GREETINGS;
        long deadline = System.nanoTime() + LONGEST_WAIT.toNanos();
        while (standing.timesHeard() < enough) {
            if (!patient || System.nanoTime() > deadline || !standing.isHeard(parts.now())) {
                throw outOfReach(host);
            }
            LockSupport.parkNanos(POLL.toNanos());
        }
    }
}
