package angel.node.simulation;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import angel.graph.clone.GraphObject;
import angel.graph.clone.Replica;
import angel.graph.tree.Metadata;
import angel.graph.tree.Precondition;
import angel.graph.tree.Tree;
import angel.graph.tree.TreePath;
import angel.keys.ObjectId;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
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

    static void deletePacks(Machine machine, Member owner) {
        DiskContents.packs(machine, owner).forEach(machine.disk::delete);
    }

    static void write(Machine machine, String path, String text) {
        try {
            Tree tree = machine.node().tree();
            tree.write(
                    TreePath.parse(path),
                    new ByteArrayInputStream(text.getBytes(UTF_8)),
                    Metadata.NONE,
                    Precondition.NONE);
            tree.endEpoch();
            machine.member.model.wrote(text, path);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static GraphObject newestRoot(Machine machine) {
        return machine.member.archive.object(
                DiskContents.of(machine, machine.member).first().root());
    }

    private static ObjectId topFolder(GraphObject root) {
        return root.layout().refs().get(0).id();
    }

    private static Stream<Machine> hostsOf(Machine machine) {
        return machine.member.friends.stream().flatMap(Member::machines);
    }

    /** Begins a transfer of the newest revision to every host, and breaks it off after these objects. */
    private static void deliverOnly(Machine machine, List<ObjectId> ids) {
        Member owner = machine.member;
        hostsOf(machine).forEach(host -> {
            Replica there = host.node()
                    .host()
                    .facing(machine.node().keys().generation(), InetAddress.getLoopbackAddress())
                    .replica(owner.owner());
            there.offer(DiskContents.of(machine, owner).first(), newestRoot(machine));
            there.receive(List.of(), (refs, sink) -> ids.forEach(id -> sink.accept(owner.archive.object(id))));
        });
    }

    private static void rot(Machine machine, Member owner, ObjectId id) {
        String record = new String(owner.archive.records.get(id), ISO_8859_1);
        for (Path pack : DiskContents.packs(machine, owner)) {
            int at = new String(machine.disk.readAll(pack), ISO_8859_1).indexOf(record);
            if (at >= 0) {
                machine.disk.open(pack).write(at + DiskContents.FRAME_BYTES, new byte[8]);
            }
        }
    }

    private void recoverAtAFriend(Member owner) {
        faults.recover(
                owner,
                owner.friends.stream()
                        .filter(friend -> !friend.isBehindNat)
                        .findFirst()
                        .orElseThrow());
    }

    private Map<String, String> settledFiles(Member owner) {
        new Settling(world, faults, new Oracle(world, survivors)).run();
        return owner.archive.filesIn(owner.machine.node().tree());
    }

    @Test
    void aRevisionThatWasStillArrivingOutlastsOneThatIsDamaged() {
        play(machine -> {
            write(machine, "/x", "kept");
            deliverOnly(machine, List.of());
            write(machine, "/y", "lost");
            rot(machine, machine.member, topFolder(newestRoot(machine)));

            assertThat(settledFiles(machine.member)).isEqualTo(Map.of("/x", "kept"));
        });
    }

    @Test
    void whatArrivedOfARevisionOutlastsARecovery() {
        play(machine -> {
            Member owner = machine.member;
            write(machine, "/x", "arrived");
            write(machine, "/y", "did not");
            List<ObjectId> needs =
                    owner.archive.versionsIn(machine.node().tree()).get(0).needs();
            deliverOnly(
                    machine,
                    Stream.concat(Stream.of(topFolder(newestRoot(machine))), needs.stream())
                            .toList());
            faults.lose(machine);
            recoverAtAFriend(owner);
            runFor(8);

            assertThat(owner.archive.filesIn(owner.machine.node().tree())).isEqualTo(Map.of("/x", "arrived"));
        });
    }

    @Test
    void anEarlierRevisionWhoseRootHasRottedAtEveryHostIsMendedFromHome() {
        play(machine -> {
            write(machine, "/x", "kept");
            runFor(3);
            hostsOf(machine)
                    .forEach(host ->
                            rot(host, machine.member, newestRoot(machine).id()));
            write(machine, "/y", "lost");
            rot(machine, machine.member, topFolder(newestRoot(machine)));

            assertThat(settledFiles(machine.member)).isEqualTo(Map.of("/x", "kept"));
        });
    }

    @Test
    void aHomeThatWasPutBackGetsPastARevisionThatIsWholeNowhere() {
        play(machine -> {
            MemoryDisk image = machine.disk.image();
            IntStream.range(0, 3).forEach(change -> revise(machine));
            runFor(2);
            machine.kill();
            machine.disk = image;
            hostsOf(machine).forEach(host -> deletePacks(host, machine.member));
            machine.start();
            revise(machine);
            new Settling(world, faults, new Oracle(world, survivors)).run();
        });
    }

    @Test
    void aHomeThatWasPutBackGetsPastARevisionThatOnlyAHostBehindAMutualFriendHas() {
        Optional<String> broken = world.journal.watch(() -> {
            List.of(false, true, true).forEach(world::addMember);
            IntStream.range(0, 3).forEach(at -> world.befriend(world.members.get(at), world.members.get((at + 1) % 3)));
            runFor(3);
            Machine carrier = world.members.get(0).machine;
            Machine machine = world.members.get(1).machine;
            carrier.image = carrier.disk.image();
            machine.image = machine.disk.image();
            IntStream.range(0, 3).forEach(change -> revise(machine));
            runFor(8);
            faults.rollBack(carrier);
            faults.rollBack(machine);
            revise(machine);
            new Settling(world, faults, new Oracle(world, survivors)).run();
        });
        assertThat(broken).as(String.join("\n", world.journal.trace)).isEmpty();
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
            recoverAtAFriend(owner);
            runFor(2);
            old.start();
            runFor(2);
            assertThat(old.status().warnings()).anyMatch(warning -> warning.contains("Parts of it are damaged"));
        });
    }
}
