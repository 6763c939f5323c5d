package angel.maintainer;

import angel.graph.clone.Clone;
import angel.graph.clone.Replica;
import angel.graph.tree.TestTree;
import angel.keys.ObjectId;
import angel.keys.OwnerId;
import angel.peer.Address;
import angel.peer.Dialer;
import angel.peer.Friend;
import angel.peer.Friends;
import angel.peer.Host;
import angel.peer.Invitation;
import angel.peer.Invitations;
import angel.peer.Offer;
import angel.peer.Peer;
import angel.peer.Post;
import angel.peer.Ring;
import angel.peer.Roster;
import angel.peer.Unreachable;
import java.net.InetAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.function.UnaryOperator;

/** Nodes of the product's own classes, joined by direct calls that can be counted and cut. */
final class Network implements AutoCloseable {
    private final Path folder;
    private final Map<Address, Node> nodes = new LinkedHashMap<>();
    private Executor executor = Runnable::run;
    private long requests;
    private long requestsUntilCut = Long.MAX_VALUE;

    Network(Path folder) {
        this.folder = folder;
    }

    final class Node implements Dialer {
        final TestTree t;
        Address address;
        final Friends friends;
        final Circle circle;
        final Maintainer maintainer;
        private final Invitations invitations;
        private final Host host;
        boolean listening = true;
        boolean on = true;
        final Set<Node> cannotReach = new HashSet<>();
        /** What it makes of each call on one of its clones. */
        UnaryOperator<Replica> manner = replica -> replica;

        private Node(String name) {
            t = new TestTree(folder.resolve(name), nodes.size());
            address = new Address(name, 1);
            friends = new Friends(t.disk(), t.home());
            invitations = new Invitations(t.disk(), t.home(), t.clock(), new Random(nodes.size()));
            Roster roster = new Roster(
                    t.keys().owner(),
                    friends,
                    new Post(t.disk(), t.home(), t.keys().deviceKey(), friends, t.clock()));
            circle = new Circle(new Parts(
                    t.disk(),
                    t.home(),
                    t.keys().generation(),
                    roster,
                    invitations,
                    t.clones(),
                    this,
                    TargetAccess.NONE,
                    () -> new Profile(name, List.of(address), 0),
                    t.clock(),
                    new Random(nodes.size()),
                    executor));
            maintainer = new Maintainer(circle);
            host = new Host(
                    t.keys().generation(),
                    roster,
                    invitations,
                    t.clones(),
                    new Ring(t.disk(), t.home(), t.clock()),
                    maintainer);
            t.setFriends(circle.hosts());
        }

        void befriend(Node inviter, long quota) {
            circle.contracts()
                    .accept(
                            new Invitation(
                                    inviter.t.keys().owner(),
                                    inviter.invitations.issue(Offer.of(quota)),
                                    List.of(inviter.address)),
                            Offer.of(quota));
        }

        boolean sync() {
            return maintainer.sync(t.tree().endEpoch(), false);
        }

        boolean trusts(Node other) {
            return circle.isCurrent(friend(other)) && circle.isVerified(friend(other));
        }

        Path packsOf(Node owner) {
            return t.home().resolve("store/packs/" + owner.t.keys().owner());
        }

        /** Moves to another address, and no longer answers at the old one. */
        void moveTo(String name) {
            nodes.remove(address);
            address = new Address(name, 1);
            nodes.put(address, this);
        }

        Friend friend(Node other) {
            return friends.find(other.t.keys().owner()).orElseThrow();
        }

        Clone cloneOf(Node other) {
            return t.clones().of(other.t.keys().owner());
        }

        boolean holdsAllOf(Node other) {
            ObjectId root = other.t.own().newest().orElseThrow().root();
            return cloneOf(other).heads().stream()
                    .anyMatch(head -> head.isWhole() && head.root().equals(root));
        }

        @Override
        public Peer dial(Address target, OwnerId owner, long generation) {
            return dialUnknown(target);
        }

        @Override
        public Peer dialUnknown(Address target) {
            Node node = nodes.get(target);
            if (node == null || cannotReach.contains(node)) {
                throw new Unreachable("no route", null);
            }
            return wired(Peer.class, node.host.facing(t.keys().generation(), InetAddress.getLoopbackAddress()), node);
        }

        @Override
        public void close() {}
    }

    private <T> T wired(Class<T> type, T target, Node node) {
        return type.cast(java.lang.reflect.Proxy.newProxyInstance(
                type.getClassLoader(), new Class<?>[] {type}, (proxy, method, arguments) -> {
                    boolean sends = method.getReturnType() != Replica.class;
                    if (sends && (!node.listening || !node.on || requestsUntilCut-- <= 0)) {
                        throw new Unreachable("cut", null);
                    }
                    requests += sends ? 1 : 0;
                    try {
                        Object result = method.invoke(target, arguments);
                        return sends ? result : wired(Replica.class, node.manner.apply((Replica) result), node);
                    } catch (java.lang.reflect.InvocationTargetException e) {
                        throw e.getCause();
                    }
                }));
    }

    /** For the nodes added from now on. */
    void useThreads(Executor threads) {
        executor = threads;
    }

    Node add(String name) {
        Node node = new Node(name);
        nodes.put(node.address, node);
        return node;
    }

    /** Lets time pass on every node, with epochs ending and maintainers working as they do in a running one. */
    void run(Duration duration) {
        long step = Math.max(1, duration.toSeconds() / 300);
        for (long second = 0; second < duration.toSeconds(); second += step) {
            for (Node node : nodes.values()) {
                node.t.clock().advance(Duration.ofSeconds(step));
                if (node.on) {
                    node.t.tree().endEpochIfDue();
                    node.maintainer.tick();
                }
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
