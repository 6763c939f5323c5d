package angel.node.simulation;

import angel.admin.Api;
import angel.admin.FriendRoutes;
import angel.admin.Status;
import angel.base.Failure;
import angel.node.Upkeep;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** The calm after the faults, in which owners do what their status tells them, and the circle has to come to rest. */
record Settling(World world, Faults faults, Oracle oracle) {
    private static final Duration TICK = Duration.ofSeconds(20);
    private static final Duration HALF_A_DAY = Duration.ofHours(12);
    private static final int MAX_TICKS = 90;
    private static final int MAX_CALLS = 20_000;
    /** How long an owner waits for missing parts before giving them up. */
    private static final int PATIENT_TICKS = 15;

    void run() {
        world.journal.note("CALM");
        world.network.partition(List.of());
        world.network.cutCalls(0);
        world.adversary.keepStallsShort();
        startAll();
        world.honest().forEach(oracle.survivors()::survey);
        world.tick(TICK);
        // Rot that nobody reads is found by the weekly pass.
        world.journal.clock.advance(Duration.ofDays(8));
        comeToRest(true);
        if (erasureUnrest(false).isPresent()) {
            world.journal.count(Event.ERASURE_OUTWAITED_A_HOLD, "");
            // In steps, since a host does not count a leap of its clock.
            for (long left = Purges.LONGEST_HOLD.dividedBy(HALF_A_DAY); left > 0; left--) {
                world.tick(HALF_A_DAY);
            }
            comeToRest(false);
        }
        world.honest().forEach(this::conclude);
    }

    private void comeToRest(boolean excusesHolds) {
        long callsBefore = world.network.calls();
        for (int tick = 1; ; tick++) {
            world.tick(TICK);
            new ErasureOracle(oracle).checkNewFinals();
            if (tick % 3 == 0) {
                recoverAll();
                for (Machine machine : honestMachines()) {
                    attend(machine, tick >= PATIENT_TICKS);
                }
            }
            Optional<String> unrest =
                    tick < 3 ? Optional.of("too early") : unrest().or(() -> erasureUnrest(excusesHolds));
            if (unrest.isEmpty()
                    && (tick >= 2 * PATIENT_TICKS
                            || honestMachines().stream()
                                    .allMatch(machine -> oracle.hasAllOwed(machine) && !hasABranchToSettle(machine)))) {
                break;
            } else if (unrest.isPresent() && (tick >= MAX_TICKS || world.network.calls() - callsBefore > MAX_CALLS)) {
                honestMachines().forEach(machine -> world.journal.note(machine + " says " + machine.status()));
                throw world.journal.fail("(c) " + unrest.get());
            }
        }
    }

    /** A hold begins only when the host drops the branch. */
    private static boolean hasABranchToSettle(Machine machine) {
        return !machine.member.erased.isEmpty()
                && machine.status().warnings().stream()
                        .anyMatch(warning -> warning.contains("another machine, or before"));
    }

    /** One that does not start even with all its friends there is told to recover. */
    private void startAll() {
        for (int round = 0; round < 2; round++) {
            world.members.forEach(member -> Optional.ofNullable(member.machine).ifPresent(Machine::start));
        }
        for (Member member : world.members) {
            Optional.ofNullable(member.machine)
                    .filter(machine -> !machine.isOn())
                    .ifPresent(faults::lose);
        }
        recoverAll();
    }

    private void recoverAll() {
        for (Member member : world.members) {
            for (Member holder : member.friends) {
                if (member.machine == null && !holder.isBehindNat && holder.machine != null) {
                    faults.recover(member, holder);
                }
            }
        }
    }

    private List<Machine> honestMachines() {
        return world.honest().stream()
                .flatMap(member -> Stream.ofNullable(member.machine))
                .toList();
    }

    private void attend(Machine machine, boolean givesUp) {
        world.network.renewBudget();
        Api api = machine.node().api();
        Status status = machine.status();
        if (status.warnings().stream().anyMatch(warning -> warning.contains("'angel merge'"))) {
            world.journal.count(Event.MERGE_ASKED_FOR, machine.toString());
            api.call(
                    Upkeep.MERGE,
                    new Upkeep.Merge(String.join(" ", machine.member.phrase().words())));
        }
        DiskContents own = DiskContents.of(machine, machine.member);
        boolean waitsForABranch = status.erasures().stream().anyMatch(erasure -> !erasure.isFinal())
                && status.warnings().stream()
                        .anyMatch(warning ->
                                warning.contains("--accept-loss") || warning.contains("or run 'angel friend remove'"));
        if (givesUp && (waitsForABranch || !own.hasWhole(own.first(), machine.member.archive))) {
            acceptLoss(machine, status);
        }
    }

    private void acceptLoss(Machine machine, Status status) {
        Api api = machine.node().api();
        Upkeep.Checked checked = api.call(Upkeep.CHECK, new Upkeep.Check(true, false));
        world.journal.count(Event.LOSS_LISTED, machine + " " + checked.lost() + " " + checked.lostHistory());
        oracle.checkLost(machine, checked.lost());
        // A loss is accepted only when no friend is away who might have it.
        List<Member> reachable = oracle.reachableHosts(machine.member);
        status.friends().stream()
                .filter(friend -> !reachable.contains(oracle.member(friend)))
                .forEach(friend -> {
                    api.call(FriendRoutes.REMOVE, new FriendRoutes.Named(friend.name()));
                    machine.member.friends.remove(oracle.member(friend));
                    oracle.member(friend).friends.remove(machine.member);
                    world.journal.note(machine + " ends the friendship with " + oracle.member(friend));
                });
        try {
            // A serving node would wait here for calls from hosts behind NAT, which one thread cannot do.
            world.network.withoutNat(() -> api.call(Upkeep.CHECK, new Upkeep.Check(true, true)));
        } catch (Failure e) {
            world.journal.note(machine + " cannot accept the loss: " + e.getMessage());
        }
    }

    private Optional<String> unrest() {
        return honestMachines().stream()
                .flatMap(machine -> oracle.unrest(machine).stream())
                .findFirst();
    }

    private Optional<String> erasureUnrest(boolean excusesHolds) {
        return honestMachines().stream()
                .flatMap(machine -> new ErasureOracle(oracle).unrest(machine, excusesHolds).stream())
                .findFirst();
    }

    private void conclude(Member member) {
        world.network.renewBudget();
        Machine machine = member.machine;
        if (machine == null) {
            if (oracle.survivors().canRecover(member)) {
                throw world.journal.fail("(a) no recovery succeeds though a copy survived: " + member);
            }
            world.journal.count(Event.NEVER_RECOVERABLE, member.name);
            return;
        }
        oracle.checkStatus(machine);
        oracle.checkFiles(machine);
        machine.status().erasures().stream()
                .filter(erasure -> !erasure.isFinal())
                .forEach(erasure ->
                        world.journal.count(Event.ERASURE_LEFT_WAITING, member + " " + erasure.waitingFor()));
        oracle.reachableHosts(member)
                .forEach(host -> world.journal.count(
                        member.canMeet(host) ? Event.HOST_WHOLE : Event.HOST_WHOLE_THROUGH_A_FRIEND));
        if (member.oldMachine != null
                && member.oldMachine.isOn()
                && member.oldMachine.status().readOnly()) {
            world.journal.count(Event.TURNED_READ_ONLY);
        }
        world.journal.note(
                member + " ends at " + DiskContents.of(machine, member).first().root());
    }
}
