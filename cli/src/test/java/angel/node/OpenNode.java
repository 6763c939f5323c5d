package angel.node;

import static java.util.Objects.requireNonNull;

import angel.admin.Api;
import angel.graph.tree.Tree;
import angel.keys.secret.NodeKeys;
import angel.peer.Address;
import angel.peer.Host;
import java.util.List;
import java.util.stream.Stream;

/** A node for tests in other packages. It announces an address, but listens nowhere and has no thread. */
public final class OpenNode {
    private final Node node;
    // Without expiry, so that all history is expected back.
    private final List<Runnable> timers;

    public OpenNode(Home home, Surroundings around, Address address) {
        home.lastListening().write(new Listening(null, 0, address.toString()));
        node = new Node(home, around);
        timers = Stream.of("epochs", "editions", "visits", "mending", "space", "scratch", "targets")
                .map(name -> requireNonNull(node.timers().get(name)).tick())
                .toList();
    }

    public void tick() {
        timers.forEach(Runnable::run);
    }

    public void tickOnly(String timer) {
        requireNonNull(node.timers().get(timer)).tick().run();
    }

    public Api api() {
        return node.api();
    }

    public Tree tree() {
        return node.tree();
    }

    public Host host() {
        return node.host();
    }

    public NodeKeys keys() {
        return node.keys();
    }

    public void close() {
        node.close();
    }
}
