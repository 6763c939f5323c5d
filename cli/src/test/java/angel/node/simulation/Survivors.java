package angel.node.simulation;

import angel.keys.ObjectId;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;

/**
 * Which files each owner is owed. A file is owed from when a revision that has it can be read from the owner's disk and
 * those of their honest, reachable hosts together. Only a fault can end that: what the product drops stays owed.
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
        List<DiskContents> disks = disks(
                owner, Stream.concat(Stream.of(owner), owner.friends.stream().filter(owner::canMeet)));
        Set<ObjectId> objects = objectsOn(disks);
        Set<String> readable = new TreeSet<>();
        disks.stream()
                .flatMap(disk -> disk.heads().stream())
                .distinct()
                // One that was only beginning to arrive is no copy yet, unless the rest is elsewhere.
                .filter(head -> head.wasOutlined()
                        || objects.containsAll(
                                owner.archive.closure(head.envelope().root())))
                .flatMap(head -> owner.archive.versionsIn(head.envelope(), owner.phrase()).stream())
                .filter(version -> objects.containsAll(version.needs()))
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
        List<DiskContents> disks = disks(
                owner,
                owner.friends.stream()
                        .filter(host -> !host.isBehindNat && host.machine != null && host.machine.isOn()));
        Set<ObjectId> objects = objectsOn(disks);
        return disks.stream()
                .flatMap(disk -> disk.heads().stream())
                .anyMatch(head -> objects.containsAll(
                        owner.archive.closure(head.envelope().root())));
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
