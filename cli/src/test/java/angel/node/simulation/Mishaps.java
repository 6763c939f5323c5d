package angel.node.simulation;

import angel.admin.FriendRoutes;
import angel.admin.Status;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/** What befalls a household and its hosts. Nothing here destroys what the status says is protected. */
final class Mishaps {
    /** More than the intent log keeps a copy of. */
    private static final int DAMAGED_FILE_BYTES = 70_000;

    private final Household home;
    private final World world;
    private final OwnerChoices choices;
    /** Undoes a full disk or a wrong clock. */
    private final List<Runnable> remedies = new ArrayList<>();

    Mishaps(Household home) {
        this.home = home;
        this.world = home.world;
        this.choices = new OwnerChoices(home);
    }

    private Optional<HouseholdHost> anyHostThere() {
        return world.pickAny(home.hosts(host -> host.isThere(home.now())));
    }

    void sendHostAway() {
        anyHostThere().ifPresent(host -> {
            int days = world.chance(50) ? world.random.nextInt(2, 7) : world.random.nextInt(7, 35);
            host.keepAwayUntil(home.now().plus(Duration.ofDays(days)));
            home.arrangeHostsAround(home.machine());
            home.count(
                    host.isFriend() ? HouseholdEvent.FRIEND_SLEEPS : HouseholdEvent.DISK_IN_DRAWER,
                    host + " for " + days + " days");
        });
    }

    void loseHost() {
        Status status = home.status();
        // With a cache limit, hosts alone have some of the content.
        if (!home.setting("cache-limit").equals("off") || status.partlyAtHosts() || status.toFetch() > 0) {
            if (status.hostsCanLose() == null
                    || status.hostsCanLose() < 1
                    || home.hosts.stream().anyMatch(host -> host.wasHarmedLately(home.now()))) {
                return;
            }
        }
        anyHostThere().filter(host -> !host.isOnTheOwnersDisk()).ifPresent(host -> {
            switch (world.random.nextInt(5)) {
                case 0 -> damage(host);
                case 1 -> choices.remove(host);
                case 2 -> endFriendship(host);
                default -> kill(host);
            }
            home.arrangeHostsAround(home.machine());
        });
    }

    private void damage(HouseholdHost host) {
        MemoryDisk disk = host.disk();
        world.pickAny(disk.list(packsIn(host.folder()))).ifPresent(pack -> {
            IntStream.range(0, 5).forEach(flip -> disk.flipBit(pack, world.random));
            host.lastHarmed = home.now();
            home.count(HouseholdEvent.HOST_DAMAGED, host);
        });
    }

    private Path packsIn(Path folder) {
        return folder.resolve("store/packs/" + home.owner.owner().hex());
    }

    /** A file is damaged before any host has it. The status must say so, and giving the file up must take nothing else. */
    void damageANewFile(Status status) {
        // A loss is accepted only when every host can be asked.
        List<HouseholdHost> atHand = home.hosts(host -> host.isThere(home.now()) && host.canBeDialled());
        if (atHand.size() < status.friends().size()) {
            return;
        }
        String path = "/Photos/damaged";
        new FileActivity(home).write(path, DAMAGED_FILE_BYTES);
        home.files.present.remove(path);
        List<Path> packs = home.machine().disk.list(packsIn(Machine.HOME));
        home.machine().disk.flipBitBeforeTheEnd(packs.get(packs.size() - 1), DAMAGED_FILE_BYTES / 2);
        home.count(HouseholdEvent.HOME_DAMAGED, path);
        if (home.work().state() == Status.State.SAFE) {
            throw home.fail("safe, but %s is damaged and no host has it", path);
        }
        choices.acceptLoss();
        home.work();
        new FileChecks(home).requireListed("after a loss was accepted");
    }

    private void endFriendship(HouseholdHost host) {
        if (host.isFriend()
                && home.attempt(() -> host.friend
                        .machine
                        .node()
                        .api()
                        .call(FriendRoutes.REMOVE, new FriendRoutes.Named(home.owner.name)))) {
            host.lastHarmed = home.now();
            host.isGone = true;
            home.count(HouseholdEvent.FRIEND_ENDS_FRIENDSHIP, host);
        }
    }

    /** The owner leaves it on the list, as people do. */
    private void kill(HouseholdHost host) {
        home.destroy(host);
        if (host.isFriend() && world.chance(40)) {
            home.count(HouseholdEvent.FRIEND_REINSTALLS, host);
            choices.pairWith(world.setUp(
                    new Member(Member.nameFor(world.members.size()), host.friend.address, host.friend.isBehindNat)));
        } else {
            home.count(host.isFriend() ? HouseholdEvent.FRIEND_DIES : HouseholdEvent.DISK_DIES, host);
        }
    }

    /** One large file takes most of a quota, and then gives way to another. Both together do not fit. */
    void fillQuota() {
        FileActivity activity = new FileActivity(home);
        Optional<String> large = home.files.present.keySet().stream()
                .filter(path -> path.contains("/archive"))
                .findFirst();
        if (large.isEmpty()) {
            activity.write("/Photos/archive" + home.files.versions.size(), 150_000);
            return;
        }
        Status status = home.status();
        anyHostThere()
                .ifPresent(host -> Household.entryOf(host, status).ifPresent(entry -> {
                    long quota = Math.max(entry.storedThere(), 100_000) + 40_000;
                    if (choices.setQuota(host, quota)) {
                        home.count(HouseholdEvent.QUOTA_LOWERED, host + " to " + quota);
                        activity.write("/Photos/archive" + home.files.versions.size(), 110_000);
                    }
                }));
    }

    /** Deletes the oldest large file and shortens history, as the alert about a quota advises. */
    void followQuotaAdvice() {
        home.files.present.entrySet().stream()
                .filter(file -> file.getKey().contains("/archive"))
                .min(Map.Entry.comparingByValue())
                .ifPresent(file -> new FileActivity(home).delete(file.getKey()));
        choices.shortenHistory();
        home.count(HouseholdEvent.QUOTA_ADVICE_FOLLOWED, "");
    }

    void restartOwner() {
        boolean crashes = world.chance(50);
        home.count(crashes ? HouseholdEvent.OWNER_CRASHES : HouseholdEvent.OWNER_RESTARTS, "");
        if (crashes) {
            home.machine().kill();
        } else {
            home.machine().stop();
        }
        if (world.chance(25)) {
            int days = world.random.nextInt(2, 12);
            home.count(HouseholdEvent.OWNER_AWAY, days + " days");
            IntStream.range(0, days / 2).forEach(day -> {
                home.advance(Duration.ofHours(47));
                world.tick(Duration.ofSeconds(20));
            });
        }
        home.machine().start();
        if (!home.machine().isOn()) {
            throw home.fail("the node does not start again");
        }
    }

    /** Another program takes all of a disk, or all but the part that Angel keeps in reserve. */
    void fillDisk() {
        MemoryDisk disk = anyHostThere()
                .filter(host -> !host.isOnTheOwnersDisk() && world.chance(50))
                .map(HouseholdHost::disk)
                .orElse(home.machine().disk);
        long free = world.pick(List.of(0L, 20_000L, 8L << 20));
        disk.leaveFree(free);
        remedies.add(disk::makeRoomy);
        home.count(
                HouseholdEvent.FULL_DISK,
                (disk.equals(home.machine().disk) ? "at home, " : "at a host, ") + free + " bytes free");
    }

    void jumpClock() {
        Machine machine = anyHostThere()
                .filter(host -> host.isFriend() && world.chance(35))
                .map(host -> host.friend.machine)
                .orElse(home.machine());
        machine.clockError = Duration.ofDays(world.pick(List.of(-3650, -40, -1, 1, 40, 3650)));
        remedies.add(() -> machine.clockError = Duration.ZERO);
        if (machine.equals(home.machine())) {
            // A leap counts as a day or two, there and back.
            home.files.doubtClock(Duration.ofDays(4));
        }
        home.count(HouseholdEvent.CLOCK_JUMP, machine + " by " + machine.clockError.toDays() + " days");
    }

    boolean isAnyLasting() {
        return !remedies.isEmpty();
    }

    /** Frees the full disks and sets the clocks. */
    void remedyAll() {
        if (isAnyLasting()) {
            home.note("disks have room, and clocks are right");
        }
        remedies.forEach(Runnable::run);
        remedies.clear();
    }
}
