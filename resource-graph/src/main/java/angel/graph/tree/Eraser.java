package angel.graph.tree;

import static java.util.Objects.requireNonNull;

import angel.base.Failure;
import angel.graph.clone.Lineage;
import angel.graph.clone.Obliterator;
import angel.graph.clone.Order;
import angel.graph.clone.Targets;
import angel.keys.ErasureId;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Takes files out of the tree and all its history, and gives the order that has every holder destroy them. The order is
 * drafted first, so that a crash at any later step leaves an erasure that {@link #catchUp} finishes. Thread-safe.
 */
public final class Eraser {
    /** Long enough for any friend who is coming back, since an order that still waits for one is signed again. */
    public static final Duration ORDERS_LAST = Duration.ofDays(365);

    static final int MAX_LISTED = 1000;
    private static final int MAX_TRIES = 5;

    /**
     * What an erasure takes.
     *
     * @param bytes of all those versions, as they read
     * @param elsewhere the last paths of what goes too because it once had the name, and is deleted
     * @param staying the paths of what has moved away, and loses only its former names
     * @param fingerprint is another if other files or blocks would go
     */
    public record Scope(
            long files,
            long folders,
            long versions,
            long bytes,
            List<TreePath> elsewhere,
            List<TreePath> staying,
            String fingerprint) {}

    /** An erasure that is done at home. */
    public record Done(Order order, Scope scope) {}

    private static final class Overtaken extends Failure {
        Overtaken() {
            super("What is to be erased keeps changing, and nothing was erased: stop writing to it, and try again.");
        }
    }

    private final Tree tree;
    private final Tree.Parts parts;
    private final Writer writer;
    private final Tidier tidier;
    private final Obliterator obliterator;
    private final Reserve reserve;

    Eraser(Tree tree, Tree.Parts parts, Writer writer, Tidier tidier) {
        this.tree = tree;
        this.parts = parts;
        this.writer = writer;
        this.tidier = tidier;
        this.obliterator = parts.own().obliterator();
        this.reserve = new Reserve(parts.disk(), parts.home());
    }

    /** What erasing a path would take, or with a time only the version that was current then. It changes nothing. */
    public Scope preview(TreePath path, @Nullable Instant version) {
        try (Snapshot now = tree.snapshot()) {
            Excision excision = new Selection(path, version).in(now);
            return excision.scope(path, excision.targets(parts.keys()));
        }
    }

    /**
     * Erases, and returns when no key here leads to it and its bytes here are zeroed.
     *
     * @param fingerprint of the preview that the user agreed to, if any
     */
    public synchronized Done erase(TreePath path, @Nullable Instant version, @Nullable String fingerprint) {
        writer.epochs().requireKeyAtHand();
        reserve.spendIfNeeded();
        Done drafted = tidier.betweenFolds(() -> retrying(() -> forget(new Selection(path, version), fingerprint)));
        try {
            return new Done(
                    carryOut(
                            drafted.order,
                            obliterator.targets(drafted.order.id()).orElseThrow()),
                    drafted.scope);
        } catch (Failure e) {
            throw unfinished(e);
        }
    }

    private Done forget(Selection selection, @Nullable String fingerprint) {
        try (Holds.Write hold = writer.begin();
                Snapshot now = tree.snapshot()) {
            Excision excision = selection.in(now);
            Targets targets = excision.targets(parts.keys());
            if (fingerprint != null && !fingerprint.equals(targets.digest())) {
                throw new Failure(
                        "The files have changed since you were shown what would go, and nothing was erased: run it again.");
            }
            Change.Erase change = excision.change();
            // By the tree's time and rounded up, so that it is after all that it erases whatever the clock has done.
            Instant issued = Ticks.toInstant(writer.ticks().next())
                    .truncatedTo(ChronoUnit.MILLIS)
                    .plusMillis(1);
            Order draft = sign(
                    Order.Subject.of(ErasureId.random(parts.random()), issued, excision.born(), targets),
                    Order.Effect.NOT_YET);
            Done done = new Done(draft, excision.scope(selection.path(), targets));
            obliterator.draft(draft, targets);
            AtomicBoolean isChecked = new AtomicBoolean();
            try {
                writer.commit(hold, change, then -> {
                    // A file that was moved out meanwhile must not have its token exposed.
                    if (!then.past().root().equals(now.past().root())) {
                        Excision again = selection.in(then);
                        requireSame(again.change().equals(change)
                                && again.targets(parts.keys()).digest().equals(targets.digest()));
                    }
                    isChecked.set(true);
                });
            } catch (RuntimeException e) {
                if (isChecked.get() && isOfTheDisk(e)) {
                    // The intent may be on the disk all the same. Without the draft, the next start would take the
                    // files out of the tree, and nobody would be told to destroy them.
                    throw unfinished(e);
                }
                obliterator.forget(draft.id());
                throw e;
            }
            return done;
        }
    }

    private static boolean isOfTheDisk(RuntimeException e) {
        return e instanceof Failure
                && !(e instanceof TreeException || e instanceof Change.TargetGone || e instanceof Vault.Missing);
    }

    private static Failure unfinished(RuntimeException cause) {
        return new Failure(
                "The erasure has begun, and Angel finishes it as soon as it can. " + cause.getMessage(), cause);
    }

    /** Ends the epoch, which destroys the last key that led to the targets, and then exposes their tokens. */
    private Order carryOut(Order order, Targets targets) {
        tree.endEpoch();
        if (!isGiven(order) && order.effect().revision() >= tree.revision()) {
            // Of two orders with one id, holders take the one with the higher revision.
            tree.mending().outnumber(order.effect().revision());
        }
        Lineage.Tip tip = writer.epochs().tip();
        Order given = isGiven(order)
                ? order
                : sign(order.subject(), new Order.Effect(tip.branch(), tip.revision(), lastEra(order), expiry(order)));
        obliterator.release(given, targets);
        return given;
    }

    /** One whose revision this machine does not descend from is signed again, since that revision may be lost for good. */
    private boolean isGiven(Order order) {
        return !order.isDraft()
                && order.generation().equals(parts.keys().generation())
                && order.isReflectedIn(writer.epochs().lineage());
    }

    /** A lost branch may have had a later era than this machine. Eras are numbered by time, so none lies in the future. */
    private long lastEra(Order order) {
        return Math.max(
                tree.eras().current().number(),
                Math.min(order.effect().era(), tree.eras().presentNumber()));
    }

    private Instant expiry(Order order) {
        return order.isDraft()
                ? parts.clock().instant().plus(ORDERS_LAST)
                : order.effect().expires();
    }

    /**
     * Carries out the orders that the tree may not reflect: a draft that a crash left, one from before a recovery, and
     * one that this machine gave before it was put back from a disk image.
     */
    public synchronized void catchUp() {
        Map<Order, Targets> due = withTargets(Stream.concat(
                obliterator.unread().stream(), obliterator.all().stream().filter(order -> !isGiven(order))));
        if (due.isEmpty()) {
            reserve.restore(parts.random());
            return;
        }
        reserve.spendIfNeeded();
        Erased erased = new Erased(parts.keys(), due);
        Instant issued = due.keySet().stream()
                .map(order -> order.subject().issued())
                .max(Comparator.naturalOrder())
                .orElseThrow();
        tidier.betweenFolds(() -> retrying(() -> prune(erased, Ticks.of(issued))));
        due.forEach(this::carryOut);
    }

    /** Returns whether the tree had any of it. */
    private boolean prune(Erased erased, long issued) {
        try (Snapshot now = tree.snapshot()) {
            erased.in(now.past(), new Rescue(tree, now.past().vault(), issued)::keep);
        }
        try (Holds.Write hold = writer.begin();
                Snapshot now = tree.snapshot()) {
            Consumer<List<Entry>> unwritten =
                    trail -> requireSame(Root.last(trail).summary().changed() <= issued
                            || !trail.stream().allMatch(Entry::isPresent));
            Excision excision = erased.in(now.past(), unwritten);
            if (!excision.isEmpty()) {
                Change.Erase change = excision.change();
                writer.commit(
                        hold,
                        change,
                        then -> requireSame(then.past().root().equals(now.past().root())
                                || erased.in(then.past(), unwritten).change().equals(change)));
            }
            return !excision.isEmpty();
        }
    }

    private Map<Order, Targets> withTargets(Stream<Order> orders) {
        Map<Order, Targets> found = new LinkedHashMap<>();
        orders.forEach(order -> obliterator.targets(order.id()).ifPresent(targets -> found.put(order, targets)));
        return found;
    }

    Erased erased() {
        return new Erased(parts.keys(), withTargets(obliterator.all().stream()));
    }

    /** Those of some orders that would take anything from the tree. */
    public Set<Order> touching(Map<Order, Targets> orders) {
        try (Snapshot now = tree.snapshot()) {
            return new Erased(parts.keys(), orders)
                    .touching(
                            now.past(),
                            requireNonNull(writer.epochs().root().ref().child()));
        }
    }

    /** Signs an order again, so that it lasts. */
    public synchronized void renew(Order order) {
        Order.Effect effect = order.effect();
        Order.Effect longer = new Order.Effect(
                effect.branch(),
                effect.revision(),
                effect.era(),
                parts.clock().instant().plus(ORDERS_LAST));
        obliterator
                .targets(order.id())
                .ifPresent(targets -> obliterator.release(sign(order.subject(), longer), targets));
    }

    private Order sign(Order.Subject subject, Order.Effect effect) {
        return Order.sign(parts.keys().generation(), subject, effect, parts.keys()::sign);
    }

    private static void requireSame(boolean isSame) {
        if (!isSame) {
            throw new Overtaken();
        }
    }

    private static <T> T retrying(Supplier<T> attempt) {
        for (int tries = 1; ; tries++) {
            try {
                return attempt.get();
            } catch (Overtaken e) {
                if (tries == MAX_TRIES) {
                    throw e;
                }
            }
        }
    }
}
