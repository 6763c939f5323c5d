package angel.node;

import angel.base.Daemons;
import angel.base.Disk;
import angel.base.LocalDisk;
import angel.graph.clone.Clones;
import angel.graph.clone.ObjectSource;
import angel.graph.tree.Tree;
import angel.keys.DeviceKey;
import angel.keys.secret.NodeKeys;
import angel.peer.Dialer;
import angel.peer.HttpDialer;
import angel.peer.Throttles;
import java.security.SecureRandom;
import java.time.InstantSource;
import java.util.concurrent.Executor;
import java.util.function.BiFunction;
import java.util.random.RandomGenerator;

/**
 * The disk, the clock, the randomness, the network and the threads that a node runs on.
 *
 * @param executor runs each task at once or on a thread of its own, never behind another
 */
public record Surroundings(
        Disk disk,
        InstantSource clock,
        RandomGenerator random,
        BiFunction<DeviceKey, Throttles, Dialer> network,
        Executor executor) {
    public static Surroundings real() {

        return new Surroundings(
                new LocalDisk(),
                InstantSource.system(),
                new SecureRandom(),
                HttpDialer::new,
                Daemons.pool("maintainer"));
    }

    Tree.Parts treeParts(Home home, NodeKeys keys, Clones clones, ObjectSource friends) {
        return new Tree.Parts(disk, home.path(), keys, clones.of(keys.owner()), friends, clock, random);
    }
}
