package angel.node.simulation;

import angel.keys.Generation;
import angel.keys.OwnerId;
import angel.peer.Address;
import angel.peer.Dialer;
import angel.peer.Host;
import angel.peer.Peer;
import angel.peer.Unreachable;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;

/** Carries calls straight to a node's {@link Host}, with the checks of TLS and the failures of a real network. */
final class Network {
    /** For one node's turn or one command. Far above what any honest exchange of these small trees takes. */
    private static final int MAX_CALLS_AT_A_TIME = 1500;

    private final World world;
    private final Set<Member> cutOff = new HashSet<>();
    private boolean natApplies = true;
    private int cutPercent;
    private long calls;
    private long callsAtRenewal;

    Network(World world) {
        this.world = world;
    }

    long calls() {
        return calls;
    }

    void renewBudget() {
        callsAtRenewal = calls;
    }

    /** Those on one side reach only each other. */
    void partition(List<Member> side) {
        cutOff.clear();
        cutOff.addAll(side);
    }

    boolean separates(Member one, Member other) {
        return cutOff.contains(one) != cutOff.contains(other);
    }

    void cutCalls(int percent) {
        cutPercent = percent;
    }

    void withoutNat(Runnable calling) {
        natApplies = false;
        try {
            calling.run();
        } finally {
            natApplies = true;
        }
    }

    Dialer dialerOf(Member caller, Generation generation) {
        return new Dialer() {
            @Override
            public Peer dial(Address address, OwnerId owner, long oldest) {
                return connect(address, shown -> shown.owner().equals(owner) && shown.number() >= oldest);
            }

            @Override
            public Peer dialUnknown(Address address) {
                return connect(address, shown -> true);
            }

            private Peer connect(Address address, Predicate<Generation> pin) {
                Member callee = world.at(address).orElseThrow(() -> new Unreachable("no such address", null));
                return new Connection(
                        world, caller, callee, () -> reach(caller, callee, pin).facing(generation, origin(caller)));
            }

            @Override
            public void close() {}
        };
    }

    private Host reach(Member caller, Member callee, Predicate<Generation> pin) {
        if (++calls - callsAtRenewal > MAX_CALLS_AT_A_TIME) {
            throw world.journal.fail("(c) calls go on without end, from %s to %s".formatted(caller, callee));
        }
        Machine machine = callee.machine;
        if (machine == null || !machine.isOn() || (callee.isBehindNat && natApplies) || separates(caller, callee)) {
            throw new Unreachable("no answer", null);
        }
        if (!pin.test(machine.node().keys().generation())) {
            throw new Unreachable("another node answers there", null);
        }
        return machine.node().host();
    }

    /** Called wherever a connection can break: before a request, between its objects, and before its answer. */
    void mayCut() {
        if (cutPercent > 0 && world.chance(cutPercent)) {
            world.journal.count(Event.CALL_CUT);
            throw new Unreachable("the connection broke", null);
        }
    }

    private static InetAddress origin(Member caller) {
        try {
            // A literal, so nothing is looked up.
            return InetAddress.getByName(caller.address.host());
        } catch (UnknownHostException e) {
            throw new IllegalStateException(e);
        }
    }
}
