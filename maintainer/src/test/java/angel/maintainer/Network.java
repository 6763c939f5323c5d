package angel.maintainer;

import angel.graph.clone.Clone;
import angel.graph.clone.Replica;
import angel.graph.tree.TestTree;
import angel.keys.OwnerId;
import angel.peer.Address;
import angel.peer.Dialer;
import angel.peer.Friend;
import angel.peer.Friends;
import angel.peer.Holding;
import angel.peer.Host;
import angel.peer.Invitation;
import angel.peer.Invitations;
import angel.peer.Peer;
import angel.peer.Unreachable;
import java.net.InetAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;

/** Nodes of the product's own classes, joined by direct calls that can be counted and cut. */
final class Network implements AutoCloseable {
    private final Path folder;
    private final Map<Address, Node> nodes = new LinkedHashMap<>();
    private long requests;
    private long requestsUntilCut = Long.MAX_VALUE;

    Network(Path folder) {
        this.folder = folder;
    }

    final class Node implements Dialer {
        final TestTree t;
        final Address address;
        final Friends friends;
        final Circle circle;
        final Maintainer maintainer;
        private final Invitations invitations;
        private final Host host;
        boolean listening = true;

        private Node(String name) {
            t = new TestTree(folder.resolve(name), nodes.size());
            address = new Address(name, 1);
            friends = new Friends(t.disk(), t.home());
            invitations = new Invitations(t.disk(), t.home(), t.clock(), new Random(nodes.size()));
            circle = new Circle(
                    new Circle.Parts(t.disk(), t.home(), t.keys().generation(), friends, t.clones(), this, t.clock()),
                    () -> new Profile(name, List.of(address), 0));
            maintainer = new Maintainer(circle, Runnable::run);
            host = new Host(t.keys().generation(), friends, invitations, t.clones(), maintainer);
            t.setFriends(circle);
        }

        void befriend(Node inviter, long quota) {
            circle.accept(
                    new Invitation(
                            inviter.t.keys().owner(), inviter.invitations.issue(quota), List.of(inviter.address)),
                    quota);
        }

        Friend friend(Node other) {
            return friends.find(other.t.keys().owner()).orElseThrow();
        }

        Clone cloneOf(Node other) {
            return t.clones().of(other.t.keys().owner());
        }

        boolean holdsAllOf(Node other) {
            return other.t
                    .own()
                    .newest()
                    .orElseThrow()
                    .root()
                    .equals(Holding.of(cloneOf(other)).root());
        }

        @Override
        public Peer dial(Address target, OwnerId owner, long generation) {
            return dialUnknown(target);
        }

        @Override
        public Peer dialUnknown(Address target) {
            Node node = nodes.get(target);
            return wired(Peer.class, node.host.facing(t.keys().generation(), InetAddress.getLoopbackAddress()), node);
        }

        @Override
        public void close() {}
    }

    private <T> T wired(Class<T> type, T target, Node node) {
        return type.cast(java.lang.reflect.Proxy.newProxyInstance(
                type.getClassLoader(), new Class<?>[] {type}, (proxy, method, arguments) -> {
                    boolean sends = method.getReturnType() != Replica.class;
                    if (sends && (!node.listening || requestsUntilCut-- <= 0)) {
                        throw new Unreachable("cut", null);
                    }
                    requests += sends ? 1 : 0;
                    try {
                        Object result = method.invoke(target, arguments);
                        return sends ? result : wired(Replica.class, (Replica) result, node);
                    } catch (java.lang.reflect.InvocationTargetException e) {
                        throw e.getCause();
                    }
                }));
    }

    Node add(String name) {
        Node node = new Node(name);
        nodes.put(node.address, node);
        return node;
    }

    /** Lets time pass on every node, with epochs ending and maintainers working as they do in a running one. */
    void run(Duration duration) {
        for (long second = 0; second < duration.toSeconds(); second++) {
            for (Node node : nodes.values()) {
                node.t.clock().advance(Duration.ofSeconds(1));
                node.t.tree().endEpochIfDue();
                node.maintainer.tick();
            }
        }
    }

    long requestsOf(Runnable work) {
        long before = requests;
        work.run();
        return requests - before;
    }

    void cutAfter(long more) {
        requestsUntilCut = more;
    }

    @Override
    public void close() {
        nodes.values().forEach(node -> node.t.close());
    }
}
