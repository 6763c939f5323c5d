package angel.maintainer;

import angel.base.DiskFull;
import angel.base.Failure;
import angel.base.Malformed;
import angel.graph.clone.Clone;
import angel.graph.clone.Coverage;
import angel.graph.clone.Head;
import angel.graph.clone.Inventory;
import angel.graph.clone.Lineage;
import angel.graph.clone.Pin;
import angel.graph.clone.Refusal;
import angel.graph.clone.Replica;
import angel.graph.clone.Terms;
import angel.keys.ObjectId;
import angel.keys.OwnerId;
import angel.peer.Card;
import angel.peer.Contact;
import angel.peer.Friend;
import angel.peer.Holding;
import angel.peer.Sighting;
import angel.peer.Superseded;
import angel.peer.Unreachable;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * One call on another node: a step of the walk. For each clone that both hold, it repairs the local one, updates the
 * other, audits it and sorts it into the clone list. With nothing new it is a single request.
 */
final class Visit {
    /** How long fetching may go on before this node's own news gets a turn again. */
    private static final Duration FETCHING_SLICE = Duration.ofSeconds(30);

    /** When to call again. */
    enum Next {
        /** Work was paused. */
        AT_ONCE,
        /** The other cannot call. */
        SOON,
        ROUTINELY,
        /** A target, which has no news of its own, and is left to sleep. */
        SELDOM,
        /** Something failed. */
        AFTER_BACKOFF
    }

    private final Circle circle;
    private final Parts parts;
    private final Contact contact;
    private final OwnerId peer;
    private final Standing standing;
    private final Auditor.Depth depth;
    private final BooleanSupplier running;
    private final String name;
    private final List<String> problems = new ArrayList<>();
    private boolean paused;
    private boolean failed;
    private boolean worked;

    Visit(Circle circle, Contact contact, Auditor.Depth depth, BooleanSupplier running) {
        this.circle = circle;
        this.parts = circle.parts();
        this.contact = contact;
        this.peer = contact.owner();
        this.standing = circle.standings().of(peer);
        this.depth = depth;
        this.running = running;
        this.name = parts.friends().find(peer).map(Friend::name).orElse("Another host");
    }

    Next run() {
        boolean calls = true;
        // Only for a host: while it lasts, nothing stored meanwhile is freed.
        Pin pin = parts.friends()
                .find(peer)
                .filter(Friend::isHost)
                .map(host -> parts.own().pin())
                .orElse(null);
        try (pin) {
            // Taken now, so that this revision can be audited even if newer ones follow while it is sent.
            Holding own = circle.holdings().of(parts.self());
            Optional<Inventory> inventory = own.first()
                    .filter(Head::isWhole)
                    .flatMap(head -> parts.own().inventory(head.root()))
                    .map(all -> all.at(peer));
            Caller.Meeting meeting = circle.caller().meet(contact);
            // Orders first, so that nothing erased is sent or fetched.
            worked = new Spreading(circle, peer, depth != Auditor.Depth.WHEN_DUE).exchange(meeting);
            for (OwnerId owner : parts.roster().sharedWith(peer)) {
                exchange(meeting, owner, own);
            }
            if (worked || !parts.post().waitingFor(peer).isEmpty()) {
                meeting = circle.caller().meet(contact);
            }
            judge(meeting, own, inventory.orElse(null));
            calls = meeting.card().callsYou();
        } catch (Unreachable e) {
            // It is no problem in itself: the other may call instead.
            standing.silent(parts.now());
            sortAll(Sighting.Verdict.UNREACHABLE);
            failed = true;
        } catch (Superseded e) {
            e.evidence().ifPresent(envelope -> circle.supersededAt(peer));
            fail(String.valueOf(e.getMessage()));
        } catch (Failure e) {
            sortAll(Sighting.Verdict.BAD);
            fail("The exchange with %s failed. %s".formatted(name, e.getMessage()));
        }
        standing.setProblem(problems.isEmpty() ? null : String.join(" ", problems));
        if (paused) {
            return Next.AT_ONCE;
        }
        // A node that cannot call depends on this one's calls for all its news, whatever else has failed.
        return !calls
                ? Next.SOON
                : failed ? Next.AFTER_BACKOFF : parts.friends().isTarget(peer) ? Next.SELDOM : Next.ROUTINELY;
    }

    /** Each node fetches for itself and each owner sends its own, unless only this side can dial. */
    private void exchange(Caller.Meeting meeting, OwnerId owner, Holding own) {
        Card card = meeting.card();
        Holding theirs = card.holding(owner);
        if (owner.equals(parts.self())) {
            push(meeting, own, theirs);
            Lineage lineage = parts.own().lineage();
            move(meeting, owner, true, theirs, own, Plan.toOwner(theirs, own, head -> !lineage.includes(head.tip())));
            return;
        }
        Holding mine = circle.holdings().orNothing(owner);
        if (!card.holdings().containsKey(owner) || parts.roster().terms(owner).quotaBytes() == 0) {
            return;
        }
        if (owner.equals(peer)) {
            if (!card.callsYou()) {
                move(meeting, owner, true, theirs, mine, Plan.fromOwner(theirs, mine));
                Holding now = circle.holdings().orNothing(owner);
                // The owner refuses the heads that it descends from, which only it can tell.
                move(meeting, owner, false, now, theirs, Plan.toOwner(now, theirs, head -> true));
            }
            return;
        }
        if (!mine.hearsOwner() || Plan.isDamaged(mine)) {
            move(meeting, owner, true, theirs, mine, Plan.betweenHosts(theirs, mine));
        }
        if (!card.callsYou() && (!theirs.hearsOwner() || Plan.isDamaged(theirs))) {
            move(meeting, owner, false, mine, theirs, Plan.betweenHosts(mine, theirs));
        }
    }

    private void push(Caller.Meeting meeting, Holding own, Holding theirs) {
        List<Plan.Step> steps = Plan.fromOwner(own, theirs);
        Errands.Errand errand = new Errands.Errand(peer, parts.self(), Errands.Kind.SENDING);
        Optional<String> known = depth == Auditor.Depth.WHEN_DUE && !steps.isEmpty()
                ? circle.errands().knownFailure(errand, own, theirs)
                : Optional.empty();
        String failure = known.orElseGet(() -> steps.stream()
                .map(step -> push(meeting, step, theirs))
                .reduce("", (first, next) -> first.isEmpty() ? next : first));
        if (!failure.isEmpty()) {
            fail(failure);
            if (known.isEmpty()) {
                circle.errands().failed(errand, own, theirs, failure);
            }
        }
    }

    /** Returns what went wrong, or nothing. There are no slices here: finishing a revision gives the host a whole one soonest. */
    private String push(Caller.Meeting meeting, Plan.Step step, Holding theirs) {
        boolean isRepair = theirs.head(step.head().root())
                .filter(head -> head.reached() == Coverage.WHOLE)
                .isPresent();
        try {
            Transfer.Result result =
                    sending(meeting, parts.self(), isRepair, running).run(step);
            if (result == Transfer.Result.PAUSED && running.getAsBoolean()) {
                return "%s keeps asking for what it has been sent: ask them to run 'angel check --deep'."
                        .formatted(name);
            }
            return result == Transfer.Result.INCOMPLETE
                    ? "%s lacks parts of your files that this machine cannot supply: run 'angel check'.".formatted(name)
                    : "";
        } catch (Refusal e) {
            return "%s does not take your newest files. %s".formatted(name, e.getMessage());
        }
    }

    /** Carries out steps in one direction. Their failure is the owner's to report, so it is at most noted for the owner. */
    private void move(
            Caller.Meeting meeting, OwnerId owner, boolean inward, Holding from, Holding to, List<Plan.Step> steps) {
        Errands.Errand errand = new Errands.Errand(peer, owner, inward ? Errands.Kind.FETCHING : Errands.Kind.SENDING);
        if (steps.isEmpty()
                || (depth == Auditor.Depth.WHEN_DUE
                        && circle.errands().knownFailure(errand, from, to).isPresent())) {
            return;
        }
        Instant end = parts.now().plus(FETCHING_SLICE);
        BooleanSupplier goOn = () -> running.getAsBoolean() && parts.now().isBefore(end);
        boolean finished = true;
        String refusal = "";
        for (Plan.Step step : steps) {
            try {
                Transfer transfer = inward ? fetching(meeting, owner, goOn) : sending(meeting, owner, false, goOn);
                Transfer.Result result =
                        inward && owner.equals(parts.self()) ? fetchOwn(transfer, step, goOn) : transfer.run(step);
                finished &= result != Transfer.Result.PAUSED || parts.now().isBefore(end);
            } catch (Refusal e) {
                refusal = e.reason() == Refusal.Reason.FULL ? String.valueOf(e.getMessage()) : refusal;
            } catch (DiskFull e) {
                refusal = "The disk there is full.";
            } catch (Malformed e) {
                fail("%s sent something invalid, and should run 'angel check --deep'. %s"
                        .formatted(name, e.getMessage()));
            }
        }
        if (inward && !owner.equals(parts.self())) {
            circle.holdings().setRefusal(owner, refusal);
        }
        if (finished) {
            // If anything moved, the holdings will differ next time.
            circle.errands().failed(errand, from, to, refusal);
        }
        paused |= !finished;
    }

    private Transfer.Result fetchOwn(Transfer transfer, Plan.Step step, BooleanSupplier goOn) {
        ObjectId root = step.head().root();
        Transfer.Result outline = transfer.outline(step);
        if (outline == Transfer.Result.PAUSED || parts.own().inventory(root).isEmpty()) {
            return outline;
        }
        return !parts.own().placement(root).hasSeats()
                ? transfer.fill(root, Coverage.WHOLE)
                : circle.refill().attempt(root, goOn, bytes -> standing.countMoved(bytes, false));
    }

    private Transfer fetching(Caller.Meeting meeting, OwnerId owner, BooleanSupplier goOn) {
        worked = true;
        Clone clone = parts.clones().of(owner);
        Replica here = clone.replica(parts.roster().terms(owner));
        return new Transfer(meeting.peer().replica(owner), here, goOn, bytes -> standing.countMoved(bytes, false))
                .sharing(circle.claims(clone));
    }

    private Transfer sending(Caller.Meeting meeting, OwnerId owner, boolean isRepair, BooleanSupplier goOn) {
        worked = true;
        Clone clone = parts.clones().of(owner);
        // No honest receiver wants more than there is.
        AtomicLong budget = new AtomicLong(2 * clone.wholeBytes());
        return new Transfer(
                clone.replica(Terms.UNLIMITED, circle.supply(clone)),
                meeting.peer().replica(owner),
                () -> goOn.getAsBoolean() && budget.get() > 0,
                bytes -> {
                    budget.addAndGet(-bytes);
                    standing.countMoved(bytes, isRepair);
                });
    }

    private void judge(Caller.Meeting meeting, Holding own, @Nullable Inventory inventory) {
        for (OwnerId owner : parts.roster().sharedWith(peer)) {
            Holding theirs = meeting.card().holding(owner);
            boolean sound = theirs.whole().isPresent();
            if (owner.equals(parts.self())) {
                Optional<ObjectId> root = own.first().map(Head::root).filter(theirs::hasWhole);
                if (root.isPresent() && inventory != null) {
                    paused |= circle.auditor().audit(peer, meeting.peer().replica(owner), root.get(), inventory, depth);
                }
                sound &= standing.audits().failures() == 0;
            } else if (!owner.equals(peer)) {
                Optional<ObjectId> root = circle.holdings()
                        .orNothing(owner)
                        .whole()
                        .map(Head::root)
                        .filter(theirs::hasWhole);
                sound &= root.isEmpty()
                        || circle.auditor()
                                .auditFellow(
                                        parts.clones().of(owner),
                                        peer,
                                        meeting.peer().replica(owner),
                                        root.get());
                root.ifPresent(held -> circle.retirement()
                        .examine(parts.clones().of(owner), peer, meeting.peer().replica(owner), held));
            }
            circle.lists().saw(owner, peer, sound ? Sighting.Verdict.GOOD : Sighting.Verdict.BAD, meeting.address());
        }
    }

    private void sortAll(Sighting.Verdict verdict) {
        if (verdict == Sighting.Verdict.BAD || !standing.isInTouch(parts.now())) {
            parts.roster().sharedWith(peer).forEach(owner -> circle.lists().saw(owner, peer, verdict, null));
        }
    }

    private void fail(String sentence) {
        problems.add(sentence);
        failed = true;
    }
}
