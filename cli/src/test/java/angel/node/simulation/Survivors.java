package angel.node.simulation;

import angel.keys.Envelope;
import angel.keys.ObjectId;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * Which files each owner is owed. A file is owed from when a revision that has it can be read from the owner's disk and
 * those of their honest, reachable hosts together, which under a threshold takes their shares too. Only a fault or its
 * erasure can end that: what the product drops stays owed.
 */
final class Survivors {
    private final World world;
    private final Map<Member, Set<String>> owed = new HashMap<>();

    Survivors(World world) {
        this.world = world;
    }

    Set<String> owedTo(Member owner) {
        return owed.computeIfAbsent(owner, key -> new TreeSet<>());
    }

    /** Runs a fault that may destroy some of what {@code victim} holds. */
    void across(Member victim, Runnable fault) {
        List<Member> owners = Stream.concat(Stream.of(victim), victim.friends.stream())
                .filter(world::isHonest)
                .toList();
        List<Set<String>> before = owners.stream().map(this::survey).toList();
        fault.run();
        for (int at = 0; at < owners.size(); at++) {
            Member owner = owners.get(at);
            Set<String> after = survey(owner);
            for (String text : before.get(at)) {
                if (!after.contains(text) && owedTo(owner).remove(text)) {
                    world.journal.count(Event.FILE_DESTROYED, text);
                }
            }
        }
    }

    /** Adds to what is owed, and returns every version that can be read, in history too. */
    Set<String> survey(Member owner) {
        List<Member> holders = Stream.concat(
                        Stream.of(owner), owner.friends.stream().filter(owner::canMeet))
                .filter(world::isHonest)
                .toList();
        List<DiskContents> disks = disks(owner, holders.stream());
        Set<ObjectId> objects = objectsOn(disks);
        Predicate<Envelope> opens = opensWith(owner, holders);
        Set<String> readable = new TreeSet<>();
        disks.stream()
                .flatMap(disk -> disk.heads().stream())
                .distinct()
                .filter(head -> opens.test(head.envelope()))
                // One that was only beginning to arrive is no copy yet, unless the rest is elsewhere.
                .filter(head -> head.wasOutlined() || isWhole(head.envelope(), owner, objects))
                .flatMap(head -> owner.archive.versionsIn(head.envelope(), owner.phrase()).stream())
                .filter(version -> objects.containsAll(version.needs()) && !owner.erased.has(version.text()))
                .forEach(version -> {
                    readable.add(version.text());
                    if (version.isPresent()) {
                        owedTo(owner).add(version.text());
                    }
                });
        return readable;
    }

    /** Whether the honest hosts that a new machine can dial have all of some revision between them. */
    boolean canRecover(Member owner) {
        List<Member> hosts = owner.friends.stream()
                .filter(host ->
                        world.isHonest(host) && !host.isBehindNat && host.machine != null && host.machine.isOn())
                .toList();
        return haveARevision(owner, hosts, opensWith(owner, hosts));
    }

    /**
     * Runs what is no fault. If the honest hosts had a revision between them, and the shares to open it, they have one
     * afterwards. The price of a threshold is that this may take a share of the hostile host, or of a disk that was lost
     * after it was dealt.
     */
    void keepingRecoverable(Member owner, Runnable work) {
        List<Member> honest = owner.friends.stream().filter(world::isHonest).toList();
        boolean wasRecoverable = haveARevision(owner, honest, opensWith(owner, honest));
        work.run();
        Predicate<Envelope> opens = head -> opensWith(owner, owner.friends).test(head)
                || owner.friends.stream()
                        .anyMatch(host -> host.machine == null
                                || host.diskReplaced.toEpochMilli()
                                        >= head.era().number());
        if (wasRecoverable && !haveARevision(owner, honest, opens)) {
            throw world.journal.fail("(a) the hosts could give a revision back, and no longer can: " + owner);
        }
    }

    private boolean haveARevision(Member owner, List<Member> hosts, Predicate<Envelope> opens) {
        List<DiskContents> disks = disks(owner, hosts.stream());
        Set<ObjectId> objects = objectsOn(disks);
        return disks.stream()
                .flatMap(disk -> disk.heads().stream())
                .map(DiskContents.Kept::envelope)
                .anyMatch(head -> isWhole(head, owner, objects) && opens.test(head));
    }

    private static boolean isWhole(Envelope head, Member owner, Set<ObjectId> objects) {
        return owner.archive.closure(head.root()).stream()
                .allMatch(id -> objects.contains(id) || owner.erased.has(owner.archive.object(id)));
    }

    /** The owner's machine needs no shares for its own era. */
    private static Predicate<Envelope> opensWith(Member owner, List<Member> holders) {
        List<Machine> machines = holders.stream()
                .flatMap(holder -> Stream.ofNullable(holder.machine))
                .toList();
        return head -> !head.era().needsShares()
                || machines.stream()
                        .anyMatch(machine -> machine.member.equals(owner)
                                && DiskContents.era(machine).equals(head.era()))
                || machines.stream()
                                .filter(machine -> DiskContents.erasOfShares(machine, owner)
                                        .contains(head.era()))
                                .count()
                        >= head.era().threshold();
    }

    private List<DiskContents> disks(Member owner, Stream<Member> holders) {
        return holders.filter(world::isHonest)
                .flatMap(holder -> Stream.ofNullable(holder.machine))
                .map(machine -> DiskContents.of(machine, owner))
                .toList();
    }

    private static Set<ObjectId> objectsOn(List<DiskContents> disks) {
        Set<ObjectId> objects = new HashSet<>();
        disks.forEach(disk -> objects.addAll(disk.objects()));
        return objects;
    }
}
