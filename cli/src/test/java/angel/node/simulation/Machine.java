package angel.node.simulation;

import static java.util.Objects.requireNonNull;

import angel.admin.ErasureStatus;
import angel.admin.Route;
import angel.admin.Status;
import angel.base.Failure;
import angel.node.Home;
import angel.node.OpenNode;
import angel.node.Surroundings;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/** A disk with a home on it, and the node that runs there while the machine is on. */
final class Machine {
    /** A backup looks the home up on the real file system, so this is a real folder. It stays empty. */
    static final Path HOME = emptyFolder();

    final Member member;
    final Set<ErasureStatus> saidFinal = new HashSet<>();
    MemoryDisk disk;
    /** The disks that are plugged in, by mount point. */
    final Map<Path, MemoryDisk> mounts = new HashMap<>();
    /** How far its clock is ahead of the true time. */
    Duration clockError = Duration.ZERO;
    /** An earlier state of the disk, to roll back to. */
    @Nullable
    MemoryDisk image;

    private final World world;
    private @Nullable OpenNode node;

    Machine(World world, Member member) {
        this.world = world;
        this.member = member;
        this.disk = new MemoryDisk(world.watcherFor(member));
    }

    private static Path emptyFolder() {
        try {
            Path folder = Files.createTempDirectory("angel-home");
            folder.toFile().deleteOnExit();
            return folder;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    Home home() {
        return new Home(HOME, disk);
    }

    Surroundings surroundings() {
        return new Surroundings(
                new MountedDisks(disk, mounts),
                () -> world.journal.clock.instant().plus(clockError),
                new SplittableRandom(world.random.nextLong()),
                (device, throttles) -> world.network.dialerOf(member, device.generation()),
                Runnable::run);
    }

    boolean isOn() {
        return node != null;
    }

    OpenNode node() {
        return requireNonNull(node);
    }

    /** It stays off if damage keeps the node from starting. */
    void start() {
        try {
            if (node == null) {
                node = new OpenNode(home(), surroundings(), member.address);
                if (world.kind == World.Kind.HOUSEHOLD) {
                    node.startEveryJob();
                }
            }
        } catch (Failure e) {
            world.journal.note(this + " does not start: " + e.getMessage());
        }
    }

    void stop() {
        OpenNode stopping = node;
        node = null;
        if (stopping != null) {
            stopping.close();
        }
    }

    /** Ends the node without letting it write another byte. */
    void kill() {
        node = null;
    }

    Status status() {
        return node().api().call(Route.STATUS);
    }

    @Override
    public String toString() {
        return equals(member.oldMachine) ? "old " + member : member.name;
    }
}
