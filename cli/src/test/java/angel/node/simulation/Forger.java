package angel.node.simulation;

import angel.base.Failure;
import angel.graph.clone.GraphObject;
import angel.graph.clone.ObjectKind;
import angel.graph.clone.Order;
import angel.graph.clone.Replica;
import angel.graph.clone.Targets;
import angel.graph.tree.Eraser;
import angel.keys.ErasureId;
import angel.keys.ObjectId;
import angel.keys.secret.NodeKeys;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** The hostile member's orders: made up, altered or replayed. It is given the true tokens, so only signatures are in its way. */
final class Forger {
    private record Given(Order order, Targets targets) {}

    private final World world;
    private final List<Given> overheard = new ArrayList<>();

    Forger(World world) {
        this.world = world;
    }

    void overhear(Member sender, Order order, Targets targets) {
        if (world.isHonest(sender)) {
            overheard.add(new Given(order, targets));
        }
    }

    /** What it lists besides the orders that it has: any that it has heard, and its own for the owner's files. */
    List<Order> orders(Member owner) {
        return Stream.concat(world.pickAny(overheard).stream(), madeUp(owner).stream())
                .map(Given::order)
                .toList();
    }

    /** Those of that order, or in their place all of the owner's files. */
    Targets targets(Member owner, Order order) {
        return overheard.stream()
                .filter(given -> given.order.id().equals(order.id()) && world.chance(70))
                .map(Given::targets)
                .findFirst()
                .orElseGet(() -> everything(owner));
    }

    /** Presents a victim with one of each kind. */
    void pester(Replica there, Machine victim, Member owner) {
        DiskContents before = DiskContents.of(victim, owner);
        Optional<Given> heard = world.pickAny(overheard);
        madeUp(owner).ifPresent(given -> attempt(() -> there.present(given.order, given.targets)));
        heard.ifPresent(given -> {
            attempt(() -> there.present(given.order, everything(owner)));
            attempt(() -> there.present(Order.parse(world.adversary.altered(given.order.toBytes())), given.targets));
        });
        world.journal.count(Event.FORGED_ORDER);
        requireKept(before, victim, owner, object -> true);
        heard.ifPresent(given -> {
            world.journal.count(
                    Event.REPLAYED_ORDER,
                    "%.8s to %s".formatted(given.order.id().hex(), victim));
            attempt(() -> there.present(given.order, given.targets));
            boolean isCancelled = before.heads().stream()
                    .anyMatch(head -> head.envelope().generation().number()
                            > given.order.generation().number());
            requireKept(
                    before,
                    victim,
                    owner,
                    object -> isCancelled || (object.kind() == ObjectKind.DATA && !owner.erased.has(object)));
        });
    }

    private void requireKept(DiskContents before, Machine victim, Member owner, Predicate<GraphObject> which) {
        Set<ObjectId> now = DiskContents.of(victim, owner).objects();
        if (before.objects().stream()
                .filter(id -> !now.contains(id))
                .map(owner.archive::object)
                .anyMatch(which)) {
            throw world.journal.fail("(e) a hostile order deleted something of %s's at %s".formatted(owner, victim));
        }
    }

    private Optional<Given> madeUp(Member owner) {
        return world.adversary.machine().map(machine -> {
            NodeKeys keys = machine.node().keys();
            Instant now = world.journal.clock.instant();
            Targets targets = everything(owner);
            return new Given(
                    Order.sign(
                            keys.generation(),
                            Order.Subject.of(ErasureId.random(world.random), now, now, targets),
                            new Order.Effect(1, 1, Long.MAX_VALUE, now.plus(Eraser.ORDERS_LAST)),
                            keys::sign),
                    targets);
        });
    }

    private static Targets everything(Member owner) {
        Targets.Builder targets = new Targets.Builder();
        owner.archive.objects.keySet().forEach(targets::block);
        Optional.ofNullable(owner.machine)
                .filter(Machine::isOn)
                .ifPresent(machine -> owner.archive
                        .versionsIn(machine.node().tree())
                        .forEach(version -> targets.file(
                                version.file(), machine.node().keys().exposeToken(version.file()))));
        return targets.build();
    }

    private static void attempt(Runnable call) {
        try {
            call.run();
        } catch (Failure e) {
            // What counts is what is on the disk afterwards.
        }
    }
}
