package angel.peer;

import angel.graph.clone.Challenge;
import angel.graph.clone.Coverage;
import angel.graph.clone.GraphObject;
import angel.graph.clone.Head;
import angel.graph.clone.ObjectSource;
import angel.graph.clone.Order;
import angel.graph.clone.Proof;
import angel.graph.clone.Ref;
import angel.graph.clone.Refusal;
import angel.graph.clone.Replica;
import angel.graph.clone.Targets;
import angel.keys.Envelope;
import angel.keys.ObjectId;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/** A former friend's copy, from which they may recover. It takes nothing, and answers no audit. */
record ReadOnlyReplica(Replica replica) implements Replica {
    /** Calls no revision whole now. A recovery then fetches all content at once, instead of leaving it for visits that would be refused. */
    @Override
    public List<Head> heads() {
        return replica.heads().stream()
                .map(head ->
                        head.isWhole() ? new Head(head.envelope(), head.tip(), Coverage.OUTLINE, head.reached()) : head)
                .toList();
    }

    @Override
    public Optional<GraphObject> header(ObjectId id) {
        return replica.header(id);
    }

    @Override
    public void fetch(List<Ref> refs, Consumer<GraphObject> sink) {
        replica.fetch(refs, sink);
    }

    @Override
    public List<Order> orders() {
        return replica.orders();
    }

    @Override
    public Optional<Targets> targets(Order order) {
        return replica.targets(order);
    }

    @Override
    public Proof prove(Challenge challenge) {
        throw refusal();
    }

    @Override
    public void offer(Envelope envelope, GraphObject root) {
        throw refusal();
    }

    @Override
    public List<Ref> wanted(ObjectId root, Coverage goal, int skip) {
        throw refusal();
    }

    @Override
    public void receive(List<Ref> refs, ObjectSource source) {
        throw refusal();
    }

    @Override
    public void present(Order order, Targets targets) {
        throw refusal();
    }

    private static Refusal refusal() {
        return new Refusal(
                Refusal.Reason.STRANGER, "That node has ended the friendship: your copy there can only be read.");
    }
}
