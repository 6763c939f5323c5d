package angel.node.simulation;

import angel.base.Failure;
import angel.keys.Envelope;
import angel.node.Origin;
import angel.node.Recovery;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/** What befalls a circle, and the recoveries that follow. */
record Faults(World world, Survivors survivors) {
    /** Half of all faults are about one owner, so that they pile up on the same data. */
    void strike(Member unlucky) {
        Member member = world.chance(45) ? unlucky : world.pick(world.members);
        Machine machine = member.machine;
        if (machine == null) {
            recover(member, world.pick(member.friends));
            return;
        }
        Member owner = member.friends.contains(unlucky) && world.chance(70)
                ? unlucky
                : world.chance(50) ? member : world.pick(member.friends);
        switch (world.random.nextInt(14)) {
            case 0, 1 -> switchOnOrOff(machine);
            case 2 -> crash(machine);
            case 3 -> partition();
            case 4 -> world.network.cutCalls(world.pick(List.of(0, 3, 15)));
            case 5, 6 ->
                damage(
                        machine,
                        owner,
                        Event.BIT_ROT,
                        pack -> IntStream.range(0, 3).forEach(flip -> machine.disk.flipBit(pack, world.random)));
            case 7 -> damage(machine, owner, Event.PACK_DELETED, machine.disk::delete);
            case 8, 9 -> {
                lose(machine);
                recover(member, world.pick(member.friends));
            }
            case 10 -> rollBack(machine);
            case 11 -> world.members.forEach(this::bringBackOldMachine);
            default -> world.adversary.learnTrick();
        }
    }

    private void switchOnOrOff(Machine machine) {
        if (machine.isOn()) {
            world.journal.count(Event.STOP, machine.toString());
            machine.stop();
        } else {
            world.journal.note("START " + machine);
            machine.start();
        }
    }

    private void crash(Machine machine) {
        Optional<Map<String, String>> before = files(machine);
        world.journal.count(Event.CRASH, machine.toString());
        machine.kill();
        machine.start();
        if (before.isPresent() && machine.isOn() && !before.equals(files(machine))) {
            throw world.journal.fail("(a) a crash undid acknowledged changes on " + machine);
        }
    }

    private static Optional<Map<String, String>> files(Machine machine) {
        return machine.isOn()
                ? Optional.of(machine.member.archive.filesIn(machine.node().tree()))
                : Optional.empty();
    }

    private void partition() {
        List<Member> side =
                world.members.stream().filter(member -> world.chance(35)).toList();
        world.journal.count(Event.PARTITION, side.toString());
        world.network.partition(side);
    }

    private void damage(Machine machine, Member owner, Event kind, Consumer<Path> harm) {
        world.pickAny(DiskContents.packs(machine, owner)).ifPresent(pack -> {
            world.journal.count(kind, "at %s, of %s's".formatted(machine, owner));
            survivors.across(machine.member, () -> harm.accept(pack));
        });
    }

    void rollBack(Machine machine) {
        MemoryDisk image = machine.image;
        if (image != null) {
            world.journal.count(Event.ROLLBACK, machine.toString());
            machine.kill();
            survivors.across(machine.member, () -> machine.disk = image.image());
            machine.member.diskReplaced = world.journal.clock.instant();
            machine.start();
        }
    }

    void lose(Machine machine) {
        world.journal.count(Event.DISK_LOST, machine.toString());
        machine.kill();
        survivors.across(machine.member, () -> machine.member.machine = null);
        machine.member.oldMachine = machine;
    }

    private void bringBackOldMachine(Member member) {
        Machine old = member.oldMachine;
        if (old != null && !old.isOn() && member.machine != null) {
            world.journal.count(Event.OLD_MACHINE_RETURNED, member.name);
            old.start();
        }
    }

    void recover(Member member, Member holder) {
        world.journal.clock.advance(Duration.ofSeconds(1));
        world.network.renewBudget();
        Machine machine = new Machine(world, member);
        long newest = member.archive.envelopes.values().stream()
                .mapToLong(Envelope::revision)
                .max()
                .orElseThrow();
        try {
            Recovery.Result result = new Recovery(
                            machine.home(),
                            member.phrase(),
                            new Origin.Node(List.of(holder.address), null),
                            machine.surroundings(),
                            bytes -> {})
                    .run(preview -> {});
            world.journal.count(
                    result.revision() < newest ? Event.RECOVERED_STALE : Event.RECOVERED,
                    "%s at %s: revision %d, lost %s".formatted(member, holder, result.revision(), result.lost()));
        } catch (Failure e) {
            world.journal.count(Event.RECOVERY_REFUSED, "%s at %s: %s".formatted(member, holder, e.getMessage()));
            return;
        }
        if (DiskContents.era(machine).needsShares()) {
            world.journal.count(Event.RECOVERED_WITH_SHARES);
        }
        member.machine = machine;
        member.diskReplaced = world.journal.clock.instant();
        machine.start();
    }
}
