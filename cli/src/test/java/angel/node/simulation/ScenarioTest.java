package angel.node.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Cases that the simulation found, as scripts: what a seed does changes with the product. */
class ScenarioTest {
    private final World world = new World(1);
    private final Survivors survivors = new Survivors(world);
    private final Faults faults = new Faults(world, survivors);
    private final Edits edits = new Edits(world);

    private void play(Consumer<Machine> script) {
        Optional<String> broken = world.journal.watch(() -> {
            world.populate();
            script.accept(world.members.stream()
                    .filter(member ->
                            !member.isBehindNat && member.friends.stream().anyMatch(friend -> !friend.isBehindNat))
                    .flatMap(Member::machines)
                    .findFirst()
                    .orElseThrow());
        });
        assertThat(broken).as(String.join("\n", world.journal.trace)).isEmpty();
    }

    private void revise(Machine machine) {
        edits.makeOne(machine);
        machine.node().tree().endEpoch();
    }

    private void runFor(int ticks) {
        IntStream.range(0, ticks).forEach(tick -> world.tick(Duration.ofSeconds(20)));
    }

    private static void deletePacks(Machine machine, Member owner) {
        DiskContents.packs(machine, owner).forEach(machine.disk::delete);
    }

    @Test
    void aHomeThatWasPutBackGetsPastARevisionThatIsWholeNowhere() {
        play(machine -> {
            MemoryDisk image = machine.disk.image();
            IntStream.range(0, 3).forEach(change -> revise(machine));
            runFor(2);
            machine.kill();
            machine.disk = image;
            machine.member.friends.stream()
                    .flatMap(Member::machines)
                    .forEach(host -> deletePacks(host, machine.member));
            machine.start();
            revise(machine);
            new Settling(world, faults, new Oracle(world, survivors)).run();
        });
    }

    @Test
    void aReplacedMachineThatIsDamagedStillGivesItsStatus() {
        play(old -> {
            Member owner = old.member;
            world.network.partition(List.of(owner));
            revise(old);
            old.kill();
            old.start();
            deletePacks(old, owner);
            runFor(2);
            faults.lose(old);
            world.network.partition(List.of());
            faults.recover(
                    owner,
                    owner.friends.stream()
                            .filter(friend -> !friend.isBehindNat)
                            .findFirst()
                            .orElseThrow());
            runFor(2);
            old.start();
            runFor(2);
            assertThat(old.status().warnings()).anyMatch(warning -> warning.contains("Parts of it are damaged"));
        });
    }
}
