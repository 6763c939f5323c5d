package angel.graph.clone;

import angel.keys.Envelope;
import angel.keys.ObjectId;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/** A clone on this node's disk, under the terms of a contract. */
record LocalReplica(Clone held, Intake intake, CloneLock lock, Terms terms, ObjectSource supply) implements Replica {
    @Override
    public List<Head> heads() {
        return held.heads();
    }

    @Override
    public Optional<GraphObject> header(ObjectId id) {
        return held.read(id).filter(object -> object.kind() == ObjectKind.HEADER);
    }

    @Override
    public void offer(Envelope envelope, GraphObject root) {
        lock.run(() -> intake.offer(envelope, root, terms));
    }

    @Override
    public List<Ref> wanted(ObjectId root, Coverage goal, int skip) {
        return lock.call(() -> intake.wanted(root, goal, skip));
    }

    @Override
    public Proof prove(Challenge challenge) {
        return held.prove(challenge);
    }

    @Override
    public void receive(List<Ref> refs, ObjectSource source) {
        source.fetch(refs, object -> lock.run(() -> intake.accept(object, terms)));
    }

    @Override
    public void fetch(List<Ref> refs, Consumer<GraphObject> sink) {
        supply.fetch(refs, sink);
    }

    @Override
    public List<Order> orders() {
        return held.obliterator().current();
    }

    @Override
    public Optional<Targets> targets(Order order) {
        return held.obliterator()
                .targets(order.id())
                .filter(targets -> targets.digest().equals(order.subject().digest()));
    }

    @Override
    public void present(Order order, Targets targets) {
        held.obliterator().present(order, targets, terms);
    }
}
