package angel.node.simulation;

import angel.graph.clone.Challenge;
import angel.graph.clone.Coverage;
import angel.graph.clone.GraphObject;
import angel.graph.clone.Head;
import angel.graph.clone.ObjectSource;
import angel.graph.clone.Order;
import angel.graph.clone.Proof;
import angel.graph.clone.Ref;
import angel.graph.clone.Replica;
import angel.graph.clone.Targets;
import angel.keys.Envelope;
import angel.keys.ObjectId;
import angel.node.simulation.Adversary.Trick;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** The hostile member's clone of an honest owner's, as callers find it. */
record HostileReplica(World world, Member owner, Replica honest) implements Replica {
    private boolean plays(Trick trick) {
        return world.adversary.plays(trick);
    }

    @Override
    public List<Head> heads() {
        return world.adversary.heads(owner, honest.heads());
    }

    @Override
    public Optional<GraphObject> header(ObjectId id) {
        return honest.header(id).map(world.adversary::objectFor);
    }

    @Override
    public void offer(Envelope envelope, GraphObject root) {
        if (!plays(Trick.PRETEND)) {
            honest.offer(envelope, root);
        }
    }

    @Override
    public List<Ref> wanted(ObjectId root, Coverage goal, int skip) {
        if (plays(Trick.WANT_FOR_EVER)) {
            world.journal.count(Event.ENDLESS_WANT);
            // Objects that the caller has, or that it cannot have.
            Member author = goal == Coverage.OUTLINE ? owner : world.pick(world.members);
            return List.of(
                    world.adversary.anyObjectOf(author).ref(),
                    world.adversary.anyObjectOf(author).ref());
        }
        return plays(Trick.PRETEND) || (plays(Trick.SKIMP) && goal == Coverage.WHOLE)
                ? List.of()
                : honest.wanted(root, goal, skip);
    }

    @Override
    public Proof prove(Challenge challenge) {
        if (plays(Trick.FALSE_PROOFS)) {
            world.journal.count(Event.FALSE_PROOF);
            return new Proof(
                    challenge.nonceHigh(),
                    world.random
                            .longs(world.random.nextInt(challenge.ids().size() + 2))
                            .boxed()
                            .toList());
        }
        return honest.prove(challenge);
    }

    @Override
    public void receive(List<Ref> refs, ObjectSource source) {
        if (plays(Trick.PRETEND) || plays(Trick.WANT_FOR_EVER)) {
            source.fetch(refs, object -> {});
        } else {
            honest.receive(refs, source);
        }
    }

    @Override
    public void fetch(List<Ref> refs, Consumer<GraphObject> sink) {
        honest.fetch(refs, object -> sink.accept(world.adversary.objectFor(object)));
    }

    @Override
    public List<Order> orders() {
        return plays(Trick.FALSE_ORDERS)
                ? Stream.concat(world.forger.orders(owner).stream(), honest.orders().stream())
                        .toList()
                : honest.orders();
    }

    @Override
    public Optional<Targets> targets(Order order) {
        return plays(Trick.FALSE_ORDERS) ? Optional.of(world.forger.targets(owner, order)) : honest.targets(order);
    }

    @Override
    public void present(Order order, Targets targets) {
        if (!plays(Trick.PRETEND)) {
            honest.present(order, targets);
        }
    }
}
