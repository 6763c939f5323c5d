package angel.node.simulation;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import angel.admin.FriendStatus;
import angel.admin.Status;
import angel.base.Failure;
import angel.graph.tree.Snapshot;
import angel.graph.tree.TreePath;
import angel.graph.tree.TreeReader;
import angel.keys.ObjectId;
import angel.keys.OwnerId;
import java.io.IOException;
import java.io.InputStream;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/** Holds what nodes say and serve against what is on the disks and what their owners did. */
record Oracle(World world, Survivors survivors) {
    /** No host may count as a copy of a revision that it never had. */
    void checkStatus(Machine machine) {
        Member owner = machine.member;
        Status status = machine.status();
        Set<ObjectId> revision =
                owner.archive.closure(DiskContents.of(machine, owner).first().root());
        List<Member> copies = status.friends().stream()
                .filter(Oracle::countsAsCopy)
                .map(this::member)
                .toList();
        for (Member host : copies) {
            if (!host.everHeld.containsAll(revision)) {
                throw world.journal.fail(
                        "(d) a host counts as a copy of what it never held: %s, of %s's".formatted(host, machine));
            }
        }
        if (machine.equals(owner.machine)) {
            new ErasureOracle(this).checkFinals(machine, status.erasures());
        }
        if (status.state() == Status.State.SAFE) {
            world.journal.count(Event.SAID_SAFE);
            if (copies.isEmpty()) {
                throw world.journal.fail("(d) safe without a copy: " + machine);
            }
        }
    }

    private static boolean countsAsCopy(FriendStatus friend) {
        return friend.complete() && friend.verified();
    }

    Member member(FriendStatus friend) {
        return world.member(OwnerId.parse(friend.owner()));
    }

    /** Reads a file as a client does. Returns false if it cannot be had, and never lets wrong bytes pass. */
    boolean checkRead(Machine machine, String path, String expected) {
        String text;
        try (Snapshot now = machine.node().tree().snapshot();
                InputStream in = now.open(now.find(TreePath.parse(path)).orElseThrow(), 0)) {
            text = new String(in.readAllBytes(), UTF_8);
        } catch (Failure | IOException e) {
            world.journal.count(Event.READ_UNAVAILABLE);
            return false;
        }
        world.journal.count(Event.READ);
        if (!text.equals(expected) || !machine.member.model.canBeAt(text, path)) {
            throw world.journal.fail(
                    "(b) a read gives what was never written there: '%s' at %s on %s".formatted(text, path, machine));
        }
        return true;
    }

    /** What is listed as lost is not on the disk, and everything else can be read. */
    void checkLost(Machine machine, List<String> lost) {
        Set<ObjectId> here = DiskContents.of(machine, machine.member).objects();
        for (TreeReader.Found file :
                machine.member.archive.versionsIn(machine.node().tree())) {
            boolean isListed = lost.stream().anyMatch(path -> Model.isWithin(file.path(), path));
            if (file.isPresent()
                    && (isListed ? here.containsAll(file.needs()) : !checkRead(machine, file.path(), file.text()))) {
                throw world.journal.fail(
                        "(a) the list of losses is wrong about %s on %s: %s".formatted(file.path(), machine, lost));
            }
        }
    }

    /** Every file that the owner is owed is in its place. */
    void checkFiles(Machine machine) {
        Member owner = machine.member;
        checkLost(machine, List.of());
        List<TreeReader.Found> versions =
                owner.archive.versionsIn(machine.node().tree());
        for (String text : survivors.owedTo(owner)) {
            TreeReader.Found found = versions.stream()
                    .filter(version -> version.text().equals(text) && owner.model.canBeAt(text, version.path()))
                    .filter(version -> version.isPresent() || owner.model.wasDisplaced(text))
                    .max(Comparator.comparing(TreeReader.Found::isPresent))
                    .orElseThrow(() -> world.journal.fail("(a) a file that survived is not back: %s; the tree has %s"
                            .formatted(
                                    text,
                                    versions.stream()
                                            .map(version ->
                                                    version.path() + (version.isPresent() ? "=" : "~") + version.text())
                                            .toList())));
            world.journal.count(
                    !found.isPresent()
                            ? Event.FILE_IN_HISTORY
                            : found.path().equals(Model.withoutConflictLabel(found.path()))
                                    ? Event.FILE_AT_ITS_PATH
                                    : Event.FILE_AS_CONFLICT_COPY);
        }
    }

    /** The honest friends with a machine whom the owner can meet, directly or through another such friend. */
    List<Member> reachableHosts(Member owner) {
        List<Member> alive = owner.friends.stream()
                .filter(host -> world.isHonest(host) && host.machine != null)
                .toList();
        return alive.stream()
                .filter(host -> owner.canMeet(host)
                        || alive.stream().anyMatch(carrier -> !carrier.isBehindNat && carrier.friends.contains(host)))
                .toList();
    }

    /** What keeps an owner from being at rest, with its own clone whole and every reachable host whole and verified. */
    Optional<String> unrest(Machine machine) {
        Member owner = machine.member;
        DiskContents own = DiskContents.of(machine, owner);
        if (machine.node().tree().hasUnsealedChanges() || !own.hasWhole(own.first(), owner.archive)) {
            return Optional.of("an owner's own clone is not whole: " + owner);
        }
        List<Member> hosts = reachableHosts(owner);
        for (Member host : hosts) {
            if (!DiskContents.of(requireNonNull(host.machine), owner).hasWhole(own.first(), owner.archive)) {
                return Optional.of("a host is not whole: %s, of %s's".formatted(host, owner));
            }
        }
        List<Member> copies = machine.status().friends().stream()
                .filter(Oracle::countsAsCopy)
                .map(this::member)
                .toList();
        return hosts.stream()
                .filter(host -> !copies.contains(host))
                .findFirst()
                .map(host -> "a host is not verified: %s, of %s's".formatted(host, owner));
    }

    /** Whether the tree has all that is owed, somewhere. */
    boolean hasAllOwed(Machine machine) {
        return machine.member.archive.versionsIn(machine.node().tree()).stream()
                .map(TreeReader.Found::text)
                .collect(Collectors.toSet())
                .containsAll(survivors.owedTo(machine.member));
    }
}
