package angel.node.simulation;

import angel.base.Failure;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** One run: a circle is set up, used and beaten, and then left to heal. The seed decides everything. */
final class Simulation {
    private static final int ROUNDS = 9;

    private final World world;
    private final Faults faults;
    private final Oracle oracle;
    private final Edits edits;
    private final Purges purges;

    private Simulation(World world) {
        Survivors survivors = new Survivors(world);
        this.world = world;
        this.faults = new Faults(world, survivors);
        this.oracle = new Oracle(world, survivors);
        this.edits = new Edits(world);
        this.purges = new Purges(world, survivors);
    }

    static Outcome run(long seed) {
        World world = new World(seed);
        Optional<String> broken = world.journal.watch(new Simulation(world)::play);
        return Outcome.of("bench/simulate", seed, broken, world);
    }

    private void play() {
        world.populate();
        if (world.chance(60)) {
            world.adversary.recruit(world.pick(world.members));
        }
        Member unlucky = world.pick(world.honest());
        boolean erases = world.chance(60);
        if (erases && world.chance(50)) {
            world.adversary.learn(Adversary.Trick.FALSE_ORDERS);
        }
        boolean holds = erases && world.chance(30);
        boolean splits = erases && world.chance(45);
        for (int round = 0; round < ROUNDS; round++) {
            world.network.renewBudget();
            if (holds && (round == 0 || world.chance(15))) {
                pickMachine(unlucky).ifPresent(this::changeHold);
            }
            if (splits && (round == 0 || world.chance(10))) {
                int threshold = round == 0 || world.chance(60) ? 2 : 1;
                pickMachine(unlucky).ifPresent(machine -> purges.setThreshold(machine, threshold));
            }
            for (int change = world.random.nextInt(3); change > 0; change--) {
                pickMachine(unlucky).ifPresent(this::edit);
            }
            if (erases && world.chance(30)) {
                pickMachine(unlucky).ifPresent(purges::makeOne);
            }
            for (int fault = round == 0 ? 0 : world.random.nextInt(4); fault > 0; fault--) {
                faults.strike(unlucky);
            }
            world.adversary.pester();
            world.adversary.giveOrders(unlucky);
            // Now and then long enough for audits to fall due, and for dead records to be collected.
            Duration passing = world.chance(12)
                    ? Duration.ofHours(1 + world.random.nextInt(30))
                    : Duration.ofSeconds(4 + world.random.nextInt(40));
            oracle.survivors().keepingRecoverable(unlucky, () -> world.tick(passing));
            new ErasureOracle(oracle).checkNewFinals();
            pickMachine(unlucky).ifPresent(this::use);
        }
        new Settling(world, faults, oracle).run();
    }

    private Optional<Machine> pickMachine(Member unlucky) {
        boolean anyone = world.chance(25);
        return world.pickAny(world.running().stream()
                .filter(machine -> anyone || machine.member.equals(unlucky))
                .toList());
    }

    private void changeHold(Machine machine) {
        purges.setHold(
                machine,
                world.pick(machine.member.friends),
                world.pick(List.of(Duration.ZERO, Duration.ofMinutes(1), Duration.ofHours(10), Purges.LONGEST_HOLD)));
    }

    private void edit(Machine machine) {
        edits.makeOne(machine);
        if (world.chance(60)) {
            try {
                machine.node().tree().endEpoch();
            } catch (Failure e) {
                world.journal.note(machine + " cannot end its epoch: " + e.getMessage());
            }
        }
    }

    private void use(Machine machine) {
        oracle.checkStatus(machine);
        Map<String, String> files =
                machine.member.archive.filesIn(machine.node().tree());
        world.pickAny(List.copyOf(files.entrySet()))
                .ifPresent(file -> oracle.checkRead(machine, file.getKey(), file.getValue()));
        if (machine.image == null || world.chance(25)) {
            machine.image = machine.disk.image();
        }
    }
}
