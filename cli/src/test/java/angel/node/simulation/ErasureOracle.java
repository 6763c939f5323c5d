package angel.node.simulation;

import static java.util.Objects.requireNonNull;

import angel.admin.ErasureStatus;
import angel.admin.FriendStatus;
import angel.admin.Status;
import angel.keys.Era;
import angel.node.Erasures;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Holds what an owner's present machine says of its erasures against the disks. */
record ErasureOracle(Oracle oracle) {
    /** Those that any honest owner calls final for the first time. */
    void checkNewFinals() {
        oracle.world().honest().stream()
                .filter(owner -> !owner.erased.isEmpty())
                .flatMap(owner -> Stream.ofNullable(owner.machine))
                .filter(Machine::isOn)
                .forEach(machine -> checkFinals(
                        machine,
                        Stream.of(machine.node().api().call(Erasures.LIST))
                                .filter(erasure -> !machine.saidFinal.contains(erasure))
                                .toList()));
    }

    /** One that is final is not in the tree, nor on any honest disk that has not been put back or replaced since. */
    void checkFinals(Machine machine, List<ErasureStatus> erasures) {
        Member owner = machine.member;
        World world = oracle.world();
        for (ErasureStatus erasure : erasures) {
            Erasings.Erasing erasing = erasing(owner, erasure);
            if (!erasure.isFinal()) {
                continue;
            }
            world.journal.count(Event.SAID_FINAL);
            machine.saidFinal.add(erasure);
            if (owner.archive.versionsIn(machine.node().tree()).stream()
                    .anyMatch(
                            version -> erasing.takes(version) || erasing.texts().contains(version.text()))) {
                throw world.journal.fail(
                        "(e) an erasure is final, yet in the tree: %.8s on %s".formatted(erasure.id(), machine));
            }
            for (Member holder : world.honest()) {
                if ((holder.equals(owner) || holder.diskReplaced.isBefore(erasing.time()))
                        && hasSome(holder, owner, erasing)) {
                    throw world.journal.fail("(e) an erasure is final, yet on a disk: %.8s of %s's, at %s"
                            .formatted(erasure.id(), owner, holder));
                }
            }
        }
    }

    /**
     * Which erasure has yet to get to a host that it can reach. That includes a host that has signed, and was then put back.
     *
     * @param excusesHolds whether a host with a hold may still be waiting it out
     */
    Optional<String> unrest(Machine machine, boolean excusesHolds) {
        Member owner = machine.member;
        if (owner.erased.isEmpty()) {
            return Optional.empty();
        }
        Status status = machine.status();
        List<Member> hosts = oracle.reachableHosts(owner);
        boolean waitsForShares = waitsForShares(machine, status, hosts);
        for (ErasureStatus erasure : status.erasures()) {
            for (FriendStatus friend : status.friends()) {
                Member host = oracle.member(friend);
                if (!hosts.contains(host) || (excusesHolds && friend.holdThere() > 0)) {
                    continue;
                }
                if (erasure.waitingFor().contains(friend.name()) && !waitsForShares && !keepsABranch(host, owner)) {
                    return Optional.of("an erasure waits for a host that is there: %.8s of %s's, for %s"
                            .formatted(erasure.id(), owner, host));
                } else if (hasSome(host, owner, erasing(owner, erasure))) {
                    return Optional.of("an erasure has left something at a host that is there: %.8s of %s's, at %s"
                            .formatted(erasure.id(), owner, host));
                }
            }
            if (!erasure.isFinal() && erasure.waitingFor().isEmpty() && !waitsForShares) {
                return Optional.of("an erasure waits for nobody: %.8s of %s's".formatted(erasure.id(), owner));
            }
        }
        return Optional.empty();
    }

    /** Under a threshold all wait for a host that does not take its new share, or for there to be enough who can. */
    private boolean waitsForShares(Machine machine, Status status, List<Member> hosts) {
        Era era = DiskContents.era(machine);
        return era.needsShares()
                && (hosts.size() < status.friends().size()
                        || hosts.stream().anyMatch(host -> keepsABranch(host, machine.member))
                        || hosts.stream().filter(machine.member::canMeet).count() < era.threshold());
    }

    /** What only a host behind a mutual friend holds is not merged until the two meet. */
    private static boolean keepsABranch(Member host, Member owner) {
        return !owner.canMeet(host)
                && DiskContents.of(requireNonNull(host.machine), owner).heads().size() > 1;
    }

    private Erasings.Erasing erasing(Member owner, ErasureStatus erasure) {
        return owner.erased
                .find(erasure.id())
                .orElseThrow(() ->
                        oracle.world().journal.fail("(e) an erasure is listed that nobody asked for, by " + owner));
    }

    private static boolean hasSome(Member holder, Member owner, Erasings.Erasing erasing) {
        return holder.machine != null
                && !DiskContents.tracesOf(erasing.objectsIn(owner.archive), holder.machine, owner)
                        .isEmpty();
    }
}
