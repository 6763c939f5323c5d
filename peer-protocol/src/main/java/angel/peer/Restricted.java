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

/** A replica to which a caller may deliver, and from which it may read nothing. */
record Restricted(Replica replica) implements Replica {
    static final String NOT_ALLOWED = "That is not allowed on this owner's clone.";

    @Override
    public List<Head> heads() {
        throw refusal();
    }

    @Override
    public Optional<GraphObject> header(ObjectId id) {
        throw refusal();
    }

    @Override
    public void fetch(List<Ref> refs, Consumer<GraphObject> sink) {
        throw refusal();
    }

    @Override
    public Proof prove(Challenge challenge) {
        throw refusal();
    }

    @Override
    public void offer(Envelope envelope, GraphObject root) {
        replica.offer(envelope, root);
    }

    @Override
    public List<Ref> wanted(ObjectId root, Coverage goal, int skip) {
        return replica.wanted(root, goal, skip);
    }

    @Override
    public void receive(List<Ref> refs, ObjectSource source) {
        replica.receive(refs, source);
    }

    @Override
    public List<Order> orders() {
        throw refusal();
    }

    @Override
    public Optional<Targets> targets(Order order) {
        throw refusal();
    }

    @Override
    public void present(Order order, Targets targets) {
        replica.present(order, targets);
    }

    private static Refusal refusal() {
        return new Refusal(Refusal.Reason.STRANGER, NOT_ALLOWED);
    }
}
