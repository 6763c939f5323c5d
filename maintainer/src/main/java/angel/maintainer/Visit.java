package angel.maintainer;

import angel.base.DiskFull;
import angel.base.Failure;
import angel.base.Malformed;
import angel.graph.clone.Clone;
import angel.graph.clone.Coverage;
import angel.graph.clone.Head;
import angel.graph.clone.Pin;
import angel.graph.clone.Refusal;
import angel.graph.clone.Replica;
import angel.graph.clone.Terms;
import angel.keys.ObjectId;
import angel.keys.OwnerId;
import angel.peer.Friend;
import angel.peer.Holding;
import angel.peer.Superseded;
import angel.peer.Unreachable;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;

/** One call on a friend. Whoever can connect does the work for both, and with nothing new it is a single request. */
final class Visit {
    /** How long fetching may go on before this node's own news gets a turn again. */
    private static final Duration FETCHING_SLICE = Duration.ofSeconds(30);

    /** When to call again. */
    enum Next {
        /** Work was paused. */
        AT_ONCE,
        /** The friend cannot call, or has news on the way. */
        SOON,
        ROUTINELY,
        /** Something failed. */
        AFTER_BACKOFF
    }

    private final Circle circle;
    private final OwnerId owner;
    private final BooleanSupplier running;
    private final List<String> problems = new ArrayList<>();
    private boolean paused;
    private boolean failed;
    private boolean worked;

    Visit(Circle circle, OwnerId owner, BooleanSupplier running) {
        this.circle = circle;
        this.owner = owner;
        this.running = running;
    }

    Next run(Friend known) {
        boolean soon = false;
        try {
            Circle.Meeting meeting = circle.meet(known);
            Friend friend = meeting.friend();
            attempt("%s does not take your newest files.".formatted(friend.name()), () -> push(meeting));
            attempt("Your files could not be fetched from %s.".formatted(friend.name()), () -> refill(meeting));
            soon = !meeting.card().callsYou() || hasNews(meeting);
            if (!meeting.card().callsYou() && hasNews(meeting)) {
                pull(meeting);
            }
            if (worked) {
                circle.meet(friend);
            }
        } catch (Unreachable e) {
            // The standing says so. It is no problem in itself: the friend may call instead.
            circle.standings().update(owner, Standing::silent);
            failed = true;
        } catch (Superseded e) {
            fail(String.valueOf(e.getMessage()));
        } catch (Failure e) {
            fail("The exchange with %s failed. %s".formatted(known.name(), e.getMessage()));
        }
        circle.standings()
                .update(
                        owner,
                        standing -> standing.withProblem(problems.isEmpty() ? null : String.join(" ", problems)));
        if (paused) {
            return Next.AT_ONCE;
        }
        return failed ? Next.AFTER_BACKOFF : soon ? Next.SOON : Next.ROUTINELY;
    }

    /** A step that fails must not keep the others from running. */
    private void attempt(String failure, Runnable step) {
        try {
            step.run();
        } catch (Refusal e) {
            fail(failure + " " + e.getMessage() + remedy(e));
        } catch (DiskFull | Malformed e) {
            fail(failure + " " + e.getMessage());
        }
    }

    private static String remedy(Refusal refusal) {
        return switch (refusal.reason()) {
            case FULL -> " Ask them for more room.";
            case STALE -> " If this home was restored from an older copy, run 'angel recover' with an empty home.";
            default -> "";
        };
    }

    private void fail(String sentence) {
        problems.add(sentence);
        failed = true;
    }

    private void push(Circle.Meeting meeting) {
        if (!meeting.friend().isHost() || circle.isCurrent(meeting.friend())) {
            return;
        }
        Clone own = circle.own();
        Pin pin = own.pin();
        try (pin) {
            // No slices here: finishing the revision that was begun gives the friend a whole one soonest.
            Transfer transfer =
                    transfer(own.replica(Terms.UNLIMITED), meeting.peer().replica(own.owner()), running);
            if (transfer.copy(own.newest().orElseThrow(), Coverage.WHOLE) == Transfer.Result.INCOMPLETE) {
                fail("%s lacks parts of your files that this machine cannot supply yet."
                        .formatted(meeting.friend().name()));
            }
        }
    }

    /** Fetches what the own clone lacks, as it does after a recovery. */
    private void refill(Circle.Meeting meeting) {
        if (!meeting.friend().isHost() || circle.isWholeHere()) {
            return;
        }
        Clone own = circle.own();
        try {
            Transfer transfer = transfer(meeting.peer().replica(own.owner()), own.replica(Terms.UNLIMITED), slice());
            paused |= transfer.fill(own.newest().orElseThrow().root(), Coverage.WHOLE) == Transfer.Result.PAUSED;
        } catch (Refusal e) {
            if (e.reason() != Refusal.Reason.STALE) {
                throw e;
            }
            // An epoch ended meanwhile.
            paused = true;
        }
    }

    private boolean hasNews(Circle.Meeting meeting) {
        ObjectId root = meeting.card().root();
        return root != null
                && meeting.friend().quotaHere() > 0
                && !root.equals(Holding.of(circle.cloneOf(meeting.friend())).root());
    }

    private void pull(Circle.Meeting meeting) {
        Friend friend = meeting.friend();
        Replica there = meeting.peer().replica(friend.owner());
        Replica here = circle.cloneOf(friend).replica(friend.terms());
        try {
            Optional<Head> newest = there.heads().stream().findFirst();
            if (newest.isPresent()) {
                paused |= transfer(there, here, slice()).copy(newest.get().envelope(), Coverage.WHOLE)
                        == Transfer.Result.PAUSED;
            }
        } catch (Refusal e) {
            // That the friend is over its quota, say, is for the friend's status to show, not this node's.
            failed = true;
        }
    }

    private Transfer transfer(Replica from, Replica to, BooleanSupplier goOn) {
        worked = true;
        return new Transfer(
                from, to, goOn, bytes -> circle.standings().update(owner, standing -> standing.plusMoved(bytes)));
    }

    private BooleanSupplier slice() {
        Instant end = circle.now().plus(FETCHING_SLICE);
        return () -> running.getAsBoolean() && circle.now().isBefore(end);
    }
}
