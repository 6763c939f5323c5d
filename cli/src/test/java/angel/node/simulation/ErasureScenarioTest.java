package angel.node.simulation;

import static angel.node.simulation.ScenarioTest.deletePacks;
import static angel.node.simulation.ScenarioTest.write;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import angel.admin.ErasureStatus;
import angel.graph.tree.Precondition;
import angel.graph.tree.TreePath;
import angel.graph.tree.TreeReader;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Cases about erasure that the simulation found, as scripts in a circle of three. */
class ErasureScenarioTest {
    private final World world = new World(1);
    private final Survivors survivors = new Survivors(world);
    private final Faults faults = new Faults(world, survivors);
    private final Purges purges = new Purges(world, survivors);

    private void play(Consumer<Machine> script) {
        Optional<String> broken = world.journal.watch(() -> {
            IntStream.range(0, 3).forEach(number -> world.addMember(false));
            IntStream.range(0, 3)
                    .forEach(number -> world.befriend(world.members.get(number), world.members.get((number + 1) % 3)));
            runFor(2);
            script.accept(machine(0));
        });
        assertThat(broken).as(String.join("\n", world.journal.trace)).isEmpty();
    }

    private Machine machine(int number) {
        return world.members.get(number).machine;
    }

    private void runFor(int ticks) {
        IntStream.range(0, ticks).forEach(tick -> world.tick(Duration.ofSeconds(20)));
    }

    private void erase(Machine machine, String path) {
        purges.erase(machine, Event.ERASE_FILE, path, null);
    }

    private void eraseThenPutBack(Machine machine) {
        write(machine, "/x", "erased");
        runFor(2);
        machine.image = machine.disk.image();
        erase(machine, "/x");
        runFor(2);
        faults.rollBack(machine);
    }

    private void settleToFinal(Machine machine) {
        new Settling(world, faults, new Oracle(world, survivors)).run();
        assertThat(machine.status().erasures()).isNotEmpty().allMatch(ErasureStatus::isFinal);
    }

    @Test
    void anErasureGetsPastABranchWhoseRootIsLost() {
        play(machine -> {
            write(machine, "/x", "erased");
            runFor(2);
            machine.image = machine.disk.image();
            write(machine, "/y", "lost");
            runFor(2);
            deletePacks(machine(1), machine.member);
            deletePacks(machine(2), machine.member);
            faults.rollBack(machine);
            erase(machine, "/x");
            settleToFinal(machine);
        });
    }

    @Test
    void anErasureGetsPastABranchWhoseSharesAreLost() {
        play(machine -> {
            purges.setThreshold(machine, 2);
            write(machine, "/x", "erased");
            runFor(4);
            machine.image = machine.disk.image();
            machine(2).image = machine(2).disk.image();
            erase(machine, "/x");
            runFor(4);
            faults.rollBack(machine(2));
            faults.rollBack(machine);
            settleToFinal(machine);
        });
    }

    @Test
    void anErasureWhoseRevisionIsLostBecomesFinal() {
        play(machine -> {
            write(machine, "/x", "erased");
            runFor(2);
            machine.image = machine.disk.image();
            IntStream.range(0, 5).forEach(number -> write(machine, "/y", "lost " + number));
            erase(machine, "/x");
            deletePacks(machine, machine.member);
            runFor(1);
            faults.rollBack(machine);
            settleToFinal(machine);
        });
    }

    @Test
    void everyVersionWrittenInIgnoranceOfAnErasureIsKept() {
        play(machine -> {
            eraseThenPutBack(machine);
            write(machine, "/x", "earlier");
            write(machine, "/x", "later");
            settleToFinal(machine);
            assertThat(machine.member.archive.versionsIn(machine.node().tree()))
                    .extracting(TreeReader.Found::text)
                    .containsExactlyInAnyOrder("earlier", "later");
        });
    }

    @Test
    void aVersionWrittenInIgnoranceAndDeletedStaysInHistory() {
        play(machine -> {
            eraseThenPutBack(machine);
            write(machine, "/x", "later");
            machine.node().tree().delete(TreePath.parse("/x"), Precondition.NONE);
            machine.member.model.displaced("later");
            settleToFinal(machine);
            assertThat(machine.member.archive.versionsIn(machine.node().tree()))
                    .extracting(TreeReader.Found::text, TreeReader.Found::isPresent)
                    .containsExactly(tuple("later", false));
        });
    }

    @Test
    void soDoesOneWhoseNameAnotherFileHasTaken() {
        play(machine -> {
            eraseThenPutBack(machine);
            write(machine, "/x", "later");
            machine.node().tree().delete(TreePath.parse("/x"), Precondition.NONE);
            machine.member.model.displaced("later");
            write(machine, "/x", "another");
            settleToFinal(machine);
            assertThat(machine.member.archive.versionsIn(machine.node().tree()))
                    .extracting(TreeReader.Found::text, TreeReader.Found::isPresent)
                    .containsExactlyInAnyOrder(tuple("later", false), tuple("another", true));
        });
    }
}
