package angel.targets;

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
import angel.keys.OwnerId;
import angel.peer.Card;
import angel.peer.Greeting;
import angel.peer.Invitation;
import angel.peer.Peer;
import angel.peer.RingRequest;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A target as the maintainer sees any other host. */
record TargetPeer(Attachment target) implements Peer {
    @Override
    public Greeting befriend(Invitation.Secret secret, Card mine) {
        return target.use(node -> node.peer().befriend(secret, mine));
    }

    @Override
    public Greeting greet(Card mine) {
        return target.use(node -> node.peer().greet(mine));
    }

    @Override
    public Lookup lookUp(@Nullable Instant before) {
        return target.use(node -> node.forReading().lookUp(before));
    }

    @Override
    public RingRequest.Reply ring(RingRequest request) {
        return target.use(node -> node.peer().ring(request));
    }

    @Override
    public Replica replica(OwnerId owner) {
        return new Held(target, owner);
    }

    private record Held(Attachment target, OwnerId owner) implements Replica {
        private <T> T call(Function<Replica, T> request) {
            return target.use(node -> request.apply(node.peer().replica(owner)));
        }

        private <T> T read(Function<Replica, T> request) {
            return target.use(node -> request.apply(node.forReading().replica(owner)));
        }

        private void run(Consumer<Replica> request) {
            call(there -> {
                request.accept(there);
                return true;
            });
        }

        @Override
        public List<Head> heads() {
            return read(there -> there.heads());
        }

        @Override
        public Optional<GraphObject> header(ObjectId id) {
            return read(there -> there.header(id));
        }

        @Override
        public void offer(Envelope envelope, GraphObject root) {
            run(there -> there.offer(envelope, root));
        }

        @Override
        public List<Ref> wanted(ObjectId root, Coverage goal, int skip) {
            return call(there -> there.wanted(root, goal, skip));
        }

        @Override
        public Proof prove(Challenge challenge) {
            return call(there -> there.prove(challenge));
        }

        @Override
        public void receive(List<Ref> refs, ObjectSource source) {
            run(there -> there.receive(refs, source));
        }

        @Override
        public void fetch(List<Ref> refs, Consumer<GraphObject> sink) {
            read(there -> {
                there.fetch(refs, sink);
                return true;
            });
        }

        @Override
        public List<Order> orders() {
            return read(there -> there.orders());
        }

        @Override
        public Optional<Targets> targets(Order order) {
            return read(there -> there.targets(order));
        }

        @Override
        public void present(Order order, Targets targets) {
            run(there -> there.present(order, targets));
        }
    }
}
