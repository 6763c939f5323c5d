package angel.node.simulation;

import angel.base.Failure;
import angel.base.Malformed;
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
import angel.graph.share.ShareId;
import angel.keys.Envelope;
import angel.keys.ObjectId;
import angel.keys.OwnerId;
import angel.peer.Card;
import angel.peer.Greeting;
import angel.peer.Invitation;
import angel.peer.Lender;
import angel.peer.Peer;
import angel.peer.RingRequest;
import angel.peer.Tidings;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One node as another sees it over the virtual network. Where either end is hostile, what it sends is tampered with.
 *
 * @param facing reaches the callee anew for each call, or throws
 */
record Connection(World world, Member caller, Member callee, Supplier<Peer> facing) implements Peer {
    @Override
    public Greeting befriend(Invitation.Secret secret, Card mine) {
        return call(peer -> peer.befriend(secret, mine));
    }

    @Override
    public Greeting greet(Card mine) {
        Greeting answer = call(peer -> peer.greet(world.adversary.cardFrom(caller, mine)));
        return new Greeting(answer.sender(), world.adversary.cardFrom(callee, answer.card()));
    }

    @Override
    public Lookup lookUp(@Nullable Instant before) {
        return call(peer -> peer.lookUp(before));
    }

    @Override
    public RingRequest.Reply ring(RingRequest request) {
        return call(peer -> peer.ring(request));
    }

    @Override
    public Replica replica(OwnerId owner) {
        return new Remote(this, world.member(owner));
    }

    @Override
    public Lender lender() {
        return new Lender() {
            @Override
            public Tidings exchange(ShareId share, Tidings mine) {
                return call(peer -> peer.lender().exchange(share, mine));
            }

            @Override
            public void fetch(ShareId share, List<Ref> refs, Consumer<GraphObject> sink) {
                run(lender -> lender.fetch(share, refs, sink));
            }

            @Override
            public List<Ref> wanted(ShareId share, boolean fromTheStart) {
                return call(peer -> peer.lender().wanted(share, fromTheStart));
            }

            @Override
            public void receive(ShareId share, List<Ref> refs, ObjectSource source) {
                run(lender -> lender.receive(share, refs, source));
            }

            @Override
            public byte[] elect(byte[] message) {
                return call(peer -> peer.lender().elect(message));
            }

            private void run(Consumer<Lender> request) {
                call(peer -> {
                    request.accept(peer.lender());
                    return true;
                });
            }
        };
    }

    /** Failures come back as they do over HTTP. */
    private <T> T call(Function<Peer, T> request) {
        Peer peer = facing.get();
        world.adversary.mayStall(callee);
        world.network.mayCut();
        T answer;
        try {
            answer = request.apply(peer);
        } catch (Malformed e) {
            throw new Refusal(Refusal.Reason.INVALID, String.valueOf(e.getMessage()));
        } catch (Failure e) {
            throw e;
        } catch (RuntimeException e) {
            world.journal.unexpected(e);
            throw e;
        }
        world.network.mayCut();
        return answer;
    }

    private record Remote(Connection link, Member owner) implements Replica {
        private <T> T call(Function<Replica, T> request) {
            owner.requests++;
            return link.call(peer ->
                    request.apply(link.world.adversary.replicaAt(link.callee, owner, peer.replica(owner.owner()))));
        }

        @Override
        public List<Head> heads() {
            return call(Replica::heads);
        }

        @Override
        public Optional<GraphObject> header(ObjectId id) {
            return call(there -> there.header(id));
        }

        @Override
        public void offer(Envelope envelope, GraphObject root) {
            call(there -> {
                there.offer(envelope, root);
                return true;
            });
        }

        @Override
        public List<Ref> wanted(ObjectId root, Coverage goal, int skip) {
            return call(there -> there.wanted(root, goal, skip));
        }

        @Override
        public List<Order> orders() {
            return call(Replica::orders);
        }

        @Override
        public Optional<Targets> targets(Order order) {
            // As reading the answer does.
            return call(there -> there.targets(order)).map(targets -> Targets.of(order, targets.bytes()));
        }

        @Override
        public void present(Order order, Targets targets) {
            link.world.forger.overhear(link.caller, order, targets);
            call(there -> {
                there.present(order, targets);
                return true;
            });
        }

        @Override
        public Proof prove(Challenge challenge) {
            return call(there -> there.prove(challenge));
        }

        @Override
        public void receive(List<Ref> refs, ObjectSource source) {
            call(there -> {
                // The receiver is not told what was meant to come.
                there.receive(
                        List.of(),
                        (unsaid, sink) -> source.fetch(refs, object -> {
                            link.world.network.mayCut();
                            sink.accept(link.world.adversary.objectFrom(link.caller, object));
                        }));
                return true;
            });
        }

        @Override
        public void fetch(List<Ref> refs, Consumer<GraphObject> sink) {
            List<GraphObject> sent = call(there -> {
                List<GraphObject> objects = new ArrayList<>();
                there.fetch(refs, objects::add);
                return objects;
            });
            for (GraphObject object : link.world.adversary.withholdsFrom(link.caller) ? List.<GraphObject>of() : sent) {
                link.world.network.mayCut();
                sink.accept(object);
            }
        }
    }
}
