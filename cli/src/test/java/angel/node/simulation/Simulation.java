package angel.node.simulation;

import angel.base.Failure;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** One run: a circle is set up, used and beaten, and then left to heal. The seed decides everything. */
final class Simulation {
    private static final int ROUNDS = 9;

    /** How a run went. {@code broken} is the promise that failed, lettered as in the trace. */
    record Outcome(long seed, Optional<String> broken, List<String> trace, Map<Event, Long> counts, long calls) {
        String report() {
            return "%s%nSeed %d: %s. Run it alone with 'bench/simulate %d'."
                    .formatted(String.join("\n", trace), seed, broken.orElse("every promise was kept"), seed);
        }
    }

    private final World world;
    private final Faults faults;
    private final Oracle oracle;
    private final Edits edits;

    private Simulation(World world) {
        Survivors survivors = new Survivors(world);
        this.world = world;
        this.faults = new Faults(world, survivors);
        this.oracle = new Oracle(world, survivors);
        this.edits = new Edits(world);
    }

    static Outcome run(long seed) {
        World world = new World(seed);
        Optional<String> broken = world.journal.watch(new Simulation(world)::play);
        return new Outcome(seed, broken, world.journal.trace, world.journal.counts, world.network.calls());
    }

    private void play() {
        world.populate();
        if (world.chance(60)) {
            world.adversary.recruit(world.pick(world.members));
        }
        Member unlucky = world.pick(world.honest());
        for (int round = 0; round < ROUNDS; round++) {
            world.network.renewBudget();
            for (int change = world.random.nextInt(3); change > 0; change--) {
                pickMachine(unlucky).ifPresent(this::edit);
            }
            for (int fault = round == 0 ? 0 : world.random.nextInt(4); fault > 0; fault--) {
                faults.strike(unlucky);
            }
            world.adversary.pester();
            // Now and then long enough for audits to fall due, and for dead records to be collected.
            world.tick(
                    world.chance(12)
                            ? Duration.ofHours(1 + world.random.nextInt(30))
                            : Duration.ofSeconds(4 + world.random.nextInt(40)));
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
