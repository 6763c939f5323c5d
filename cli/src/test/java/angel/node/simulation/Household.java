package angel.node.simulation;

import static java.util.Objects.requireNonNull;

import angel.admin.Api;
import angel.admin.BackupRoutes;
import angel.admin.FriendStatus;
import angel.admin.Status;
import angel.base.Failure;
import angel.graph.tree.Tree;
import angel.node.SettingRoutes;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Predicate;

/** One owner with their machine, their hosts and what they expect of both, and the passing of time for all. */
final class Household {
    /** Longer than the pause of any timer, so that each acts in each turn. */
    private static final Duration TURN = Duration.ofSeconds(20);
    /** A change is backed up in one turn, found idle in the next, and sealed and sent in the third. */
    private static final int LEAST_TURNS = 3;

    private static final int MOST_TURNS = 8;

    final World world;
    final Member owner;
    final SourceFolders sources;
    final List<HouseholdHost> hosts = new ArrayList<>();
    /** The disks with exports that are plugged into the owner's machine, by mount point. */
    final Map<Path, MemoryDisk> carriedDisks = new HashMap<>();

    FileModel files;

    Household(World world, Member owner, SourceFolders sources, FileModel files) {
        this.world = world;
        this.owner = owner;
        this.sources = sources;
        this.files = files;
    }

    /** Runs something on a copy of every disk, in which the owner's machine is off and their source folders are gone. */
    void inCopy(Consumer<Household> life) {
        World other = new World(World.Kind.HOUSEHOLD, world.random.nextLong(), world.journal);
        Map<Member, Member> members = new HashMap<>();
        world.members.forEach(member -> members.put(member, other.addCopyOf(member)));
        Map<HouseholdHost.RemovableDrive, HouseholdHost.RemovableDrive> drives = new HashMap<>();
        Household copy = new Household(other, members.get(owner), sources, files.copy());
        for (HouseholdHost host : hosts) {
            copy.hosts.add(host.copyWith(
                    members.get(host.friend),
                    host.drive == null
                            ? null
                            : drives.computeIfAbsent(host.drive, HouseholdHost.RemovableDrive::copy)));
        }
        world.journal.inCopy(() -> sources.lendTo(() -> life.accept(copy)));
    }

    Instant now() {
        return world.journal.clock.instant();
    }

    Machine machine() {
        return requireNonNull(owner.machine);
    }

    Api api() {
        world.network.renewBudget();
        return machine().node().api();
    }

    Tree tree() {
        world.network.renewBudget();
        return machine().node().tree();
    }

    Status status() {
        return machine().status();
    }

    void count(HouseholdEvent event, Object detail) {
        world.journal.count(event, sources.withoutLocalPaths(detail.toString()));
    }

    void note(String line) {
        world.journal.note(sources.withoutLocalPaths(line));
    }

    @SuppressWarnings("AnnotateFormatMethod") // The annotation is not among the dependencies.
    Journal.Broken fail(String promise, Object... details) {
        if (owner.machine != null && owner.machine.isOn()) {
            note("the status is " + status());
            note("the backups are " + backups());
            note("the drive has " + FileChecks.describeVersions(this));
        }
        return world.journal.fail(sources.withoutLocalPaths(promise.formatted(details)));
    }

    /** Does what the product may refuse. Returns whether it was done. */
    boolean attempt(Runnable command) {
        try {
            command.run();
            return true;
        } catch (Failure e) {
            note("refused: " + e.getMessage());
            return false;
        }
    }

    List<HouseholdHost> hosts(Predicate<HouseholdHost> which) {
        return hosts.stream().filter(host -> !host.isGone).filter(which).toList();
    }

    /** Switches friends' machines on or off, and plugs disks into a machine or takes them out, as is due. */
    void arrangeHostsAround(Machine machine) {
        machine.mounts.clear();
        machine.mounts.putAll(carriedDisks);
        for (HouseholdHost host : hosts) {
            if (host.friend != null && host.friend.machine != null) {
                if (now().isBefore(host.asleepUntil)) {
                    host.friend.machine.stop();
                } else {
                    host.friend.machine.start();
                }
            } else if (host.isOnTheOwnersDisk()) {
                machine.disk.createFolders(host.drive.mountPoint);
            } else if (host.drive != null && host.isThere(now())) {
                machine.mounts.put(host.drive.mountPoint, host.drive.files);
            }
        }
    }

    /** Lets so much time pass, in which no node has a turn. */
    void advance(Duration time) {
        world.journal.clock.advance(time);
        arrangeHostsAround(machine());
    }

    /** Gives the nodes turns until the owner's has nothing more under way. Returns its status. */
    Status work() {
        arrangeHostsAround(machine());
        world.tick(TURN);
        Status status;
        for (int turn = 2; ; turn++) {
            // The others have nothing to do but answer, unless the owner cannot call them.
            world.tick(
                    TURN,
                    machine -> machine.member.equals(owner) || machine.member.isBehindNat,
                    // It only looks, and has had its turn above.
                    node -> node.tickAllBut("alerts"));
            if (turn >= LEAST_TURNS) {
                status = status();
                if (status.state() != Status.State.CATCHING_UP || turn == MOST_TURNS) {
                    break;
                }
            }
        }
        hosts(host -> host.isThere(now())).forEach(host -> {
            host.lastHeard = now();
            host.clockErrorWhenHeard = machine().clockError;
        });
        return status;
    }

    static Optional<FriendStatus> entryOf(HouseholdHost host, Status status) {
        return status.friends().stream()
                .filter(entry -> entry.name().equals(host.name))
                .findFirst();
    }

    static boolean countsAsCopy(HouseholdHost host, Status status) {
        return entryOf(host, status)
                .filter(entry -> entry.quotaThere() > 0 && entry.complete() && entry.verified())
                .isPresent();
    }

    String setting(String key) {
        return api().call(SettingRoutes.CONFIG, new SettingRoutes.Query(key, null))[0]
                .value();
    }

    /** Returns whether the value was taken. */
    boolean set(String key, String value) {
        return attempt(() -> api().call(SettingRoutes.CONFIG, new SettingRoutes.Query(key, value)));
    }

    List<BackupRoutes.Backup> backups() {
        return List.of(api().call(BackupRoutes.LIST));
    }

    /** Destroys a friend's machine, or a disk with all its targets. */
    void destroy(HouseholdHost victim) {
        for (HouseholdHost host : hosts) {
            if (host.medium().equals(victim.medium())) {
                host.lastHarmed = host.isGone ? host.lastHarmed : now();
                host.isGone = true;
            }
        }
        if (victim.friend != null && victim.friend.machine != null) {
            victim.friend.machine.kill();
            victim.friend.machine = null;
        }
    }

    /** The machine goes with its source folders, and with any target on its disk. */
    void loseMachine() {
        machine().kill();
        owner.machine = new Machine(world, owner);
        sources.loseAll();
        hosts(HouseholdHost::isOnTheOwnersDisk).forEach(this::destroy);
    }
}
