package angel.node.spread;

import static org.assertj.core.api.Assertions.assertThat;

import angel.graph.clone.Fragment;
import angel.graph.clone.GraphObject;
import angel.graph.clone.Kin;
import angel.graph.clone.ObjectKind;
import angel.graph.clone.Ref;
import angel.graph.clone.Replica;
import angel.node.erasure.Resident;
import java.net.InetAddress;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Policies change and files move while hosts come and go. After every turn, each block must survive what every one of the policies does. */
class PolicyChangeTest extends Circles {
    private static final List<String> RULES = List.of("all", "3", "4", "2/4", "3/5", "2/5", "3/6");
    private static final int LOSSES = 2;

    @ParameterizedTest
    @ValueSource(longs = {1, 2, 3})
    void noChangePassesThroughALessSafeState(long seed) {
        Random random = new Random(seed);
        addHosts(6);
        List.of("/a", "/b").forEach(owner::createFolder);
        IntStream.range(0, 8).forEach(number -> write("/a/" + number, number == 0 ? 100 : 30_000 + number));
        owner.sync();
        List<Ref> blocks = blocks();
        assertThat(blocks).hasSize(8);
        long least = storedAtHosts();
        for (int turn = 0; turn < 60; turn++) {
            disturb(random);
            neighbours.run(1, Duration.ofMinutes(random.nextBoolean() ? 1 : 70));
            List<Resident> off =
                    hosts.stream().filter(host -> !host.isRunning()).toList();
            off.forEach(Resident::start);
            for (Ref block : blocks) {
                assertThat(lossesSurvived(block))
                        .as("seed %d, turn %d", seed, turn)
                        .isGreaterThanOrEqualTo(LOSSES);
            }
            off.stream().filter(host -> random.nextBoolean()).forEach(Resident::stop);
            least = Math.min(least, storedAtHosts());
        }
        assertThat(least).as("what hosts keep at the least").isLessThan(5 * 8 * 27_000);
    }

    private void disturb(Random random) {
        int choice = random.nextInt(8);
        if (choice < 2 && hosts.stream().allMatch(Resident::isRunning)) {
            policy(List.of("/", "/a", "/b").get(random.nextInt(3)), RULES.get(random.nextInt(RULES.size())));
        } else if (choice == 2) {
            String path = List.copyOf(files.keySet()).get(random.nextInt(files.size()));
            String moved = (path.startsWith("/a") ? "/b" : "/a") + path.substring(2);
            owner.move(path, moved);
            files.put(moved, files.remove(path));
            owner.tree().endEpoch();
        }
        if (choice < 3 && random.nextBoolean()) {
            hosts.get(random.nextInt(hosts.size())).stop();
        }
    }

    private Replica at(Resident host) {
        return host.node()
                .host()
                .facing(owner.node().keys().generation(), InetAddress.getLoopbackAddress())
                .replica(phrase.owner());
    }

    private List<Ref> blocks() {
        Replica all = at(hosts.get(0));
        List<Ref> blocks = new ArrayList<>();
        Deque<Ref> waiting = new ArrayDeque<>(
                all.header(all.heads().get(0).root()).orElseThrow().layout().refs());
        while (!waiting.isEmpty()) {
            Ref ref = waiting.remove();
            all.fetch(List.of(ref), object -> waiting.addAll(object.layout().refs()));
            if (ref.kind() == ObjectKind.DATA) {
                blocks.add(new Ref(ref.kind(), Kin.any(ref.id()), ref.size(), null));
            }
        }
        return blocks;
    }

    /** Whoever has it whole is lost first, and then holders of the code that has most to spare. */
    private int lossesSurvived(Ref block) {
        List<GraphObject> held = new ArrayList<>();
        hosts.forEach(host -> at(host).fetch(List.of(block), held::add));
        int whole = (int)
                held.stream().filter(object -> object.kind() == ObjectKind.DATA).count();
        return whole
                + held.stream()
                        .flatMap(object -> Fragment.of(object, phrase.owner()).stream())
                        .collect(Collectors.groupingBy(
                                Fragment::needed, Collectors.mapping(Fragment::seat, Collectors.toSet())))
                        .entrySet()
                        .stream()
                        .mapToInt(code -> code.getValue().size() - code.getKey())
                        .reduce(-1, Math::max);
    }
}
