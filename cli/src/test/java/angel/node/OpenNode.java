package angel.node;

import static java.util.Objects.requireNonNull;

import angel.admin.Api;
import angel.graph.tree.Tree;
import angel.keys.secret.NodeKeys;
import angel.peer.Address;
import angel.peer.Host;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** A node for tests in other packages. It announces an address, but listens nowhere and has no thread. */
public final class OpenNode {
    private final Node node;
    private final Listening listening;
    // At first without expiry, so that all history is expected back.
    private Map<String, Runnable> timers;

    public OpenNode(Home home, Surroundings around, Address address) {
        listening = new Listening(null, 0, address.toString());
        if (!home.lastListening().readHint().equals(Optional.of(listening))) {
            home.lastListening().write(listening);
        }
        node = new Node(home, around);

        timers = ticksOf(List.of("epochs", "editions", "visits", "mending", "space", "scratch", "targets"));
    }

    private Map<String, Runnable> ticksOf(Collection<String> names) {
        Map<String, Chores.Timer> all = node.timers();
        Map<String, Runnable> ticks = new LinkedHashMap<>();
        names.forEach(name -> ticks.put(name, requireNonNull(all.get(name)).tick()));
        return ticks;
    }

    /** Makes this a serving node, whose {@link #tick} runs every background job. */
    public void startEveryJob() {
        node.presence().nowServing(listening);
        timers = ticksOf(node.timers().keySet());
    }

    public void tick() {
        timers.values().forEach(Runnable::run);
    }

    public void tickAllBut(String timer) {
        timers.forEach((name, tick) -> {
            if (!name.equals(timer)) {
                tick.run();
            }
        });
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
