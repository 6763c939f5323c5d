package angel.peer;

import angel.graph.clone.Coverage;
import angel.graph.clone.GraphObject;
import angel.graph.clone.Head;
import angel.graph.clone.ObjectSource;
import angel.graph.clone.Ref;
import angel.graph.clone.Refusal;
import angel.graph.clone.Replica;
import angel.keys.Envelope;
import angel.keys.ObjectId;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/** A replica that a caller may only read, or only write. */
record Restricted(Replica replica, boolean readable, boolean writable) implements Replica {
    @Override
    public List<Head> heads() {
        return allowed(readable).heads();
    }

    @Override
    public Optional<GraphObject> header(ObjectId id) {
        return allowed(readable).header(id);
    }

    @Override
    public void fetch(List<Ref> refs, Consumer<GraphObject> sink) {
        allowed(readable).fetch(refs, sink);
    }

    @Override
    public void offer(Envelope envelope, GraphObject root) {
        allowed(writable).offer(envelope, root);
    }

    @Override
    public List<Ref> wanted(ObjectId root, Coverage goal, int skip) {
        return allowed(writable).wanted(root, goal, skip);
    }

    @Override
    public void receive(List<Ref> refs, ObjectSource source) {
        allowed(writable).receive(refs, source);
    }

    private Replica allowed(boolean permitted) {
        if (!permitted) {
            throw new Refusal(Refusal.Reason.STRANGER, "That is not allowed on this owner's clone.");
        }
        return replica;
    }
}
