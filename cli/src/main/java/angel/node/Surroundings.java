package angel.node;

import angel.base.Disk;
import angel.base.LocalDisk;
import angel.graph.clone.Clones;
import angel.graph.clone.ObjectSource;
import angel.graph.tree.Tree;
import angel.keys.DeviceKey;
import angel.keys.secret.NodeKeys;
import angel.peer.Dialer;
import angel.peer.HttpDialer;
import java.security.SecureRandom;
import java.time.InstantSource;
import java.util.function.Function;
import java.util.random.RandomGenerator;

/** The disk, the clock, the randomness and the network that a node runs on. */
public record Surroundings(
        Disk disk, InstantSource clock, RandomGenerator random, Function<DeviceKey, Dialer> network) {
    public static Surroundings real() {
        return new Surroundings(new LocalDisk(), InstantSource.system(), new SecureRandom(), HttpDialer::new);
    }

    Tree.Parts treeParts(Home home, NodeKeys keys, Clones clones, ObjectSource friends) {
        return new Tree.Parts(disk, home.path(), keys, clones.of(keys.owner()), friends, clock, random);
    }
}
