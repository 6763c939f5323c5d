package angel.election;

import static org.assertj.core.api.Assertions.assertThat;

import angel.base.TestClock;
import angel.election.Graph.Node;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class ElectionTest {
    private static final List<Node> GRAPH = Graph.of(1000, 1);

    private static Sampler<Node> sampler(List<Node> graph, long seed) {
        return new Sampler<>(graph.get(graph.size() - 1), node -> node.neighbours, new SplittableRandom(seed));
    }

    @Test
    void theWalkDrawsNodesWithManyFriendsNoMoreOftenThanOthers() {
        long hubs = LongStream.range(0, 2000)
                .mapToObj(seed -> sampler(GRAPH, seed).new Walk().first(20).get(19))
                .filter(node -> node.number < 100)
                .count();

        // A tenth of the nodes, with half of the edges.
        assertThat(hubs).isBetween(140L, 300L);
    }

    @Test
    void theSizeIsEstimatedWithinAFactorOfTwoAndCountedWhereItIsSmall() {
        for (long seed = 0; seed < 10; seed++) {
            assertThat(sampler(GRAPH, seed).estimateSize()).isBetween(500, 2000);
            assertThat(sampler(Graph.of(8, seed), seed).estimateSize()).isEqualTo(8);
        }
        assertThat(new Sampler<>("alone", node -> List.of(), new SplittableRandom(1)).estimateSize())
                .isEqualTo(1);
    }

    @Test
    void bothProtocolsLeaveExactlyAsManyCopiesAsAreWanted() {
        for (Protocol protocol : Protocol.values()) {
            for (int copies : new int[] {1, 3, 20}) {
                Swarm swarm = new Swarm(GRAPH, 200, copies, Swarm.Faults.NONE, copies);
                swarm.elect(protocol, GRAPH::size);
                swarm.elect(protocol, GRAPH::size);
                assertThat(swarm.remaining()).as("%s, k = %d", protocol, copies).isEqualTo(copies);
            }
        }
    }

    @Test
    void theRandomizedElectionIsChosenWhereItSendsLess() {
        Swarm quorum = new Swarm(GRAPH, 500, 3, Swarm.Faults.NONE, 1);
        quorum.elect(Protocol.QUORUM, GRAPH::size);
        Swarm randomized = new Swarm(GRAPH, 500, 3, Swarm.Faults.NONE, 1);
        randomized.elect(Protocol.RANDOMIZED, GRAPH::size);

        assertThat(randomized.bidMessages).isLessThan(quorum.bidMessages / 5);
        assertThat(Protocol.cheaper(1000, 3, 500)).isEqualTo(Protocol.RANDOMIZED);
        assertThat(Protocol.cheaper(8, 3, 8)).isEqualTo(Protocol.QUORUM);
        assertThat(Protocol.cheaper(50_000, 100, 2)).isEqualTo(Protocol.QUORUM);
    }

    @Test
    void lossesCrashesAndLiesNeverMakeAnHonestNodeDropOneOfTheLastCopies() {
        List<Node> graph = Graph.of(40, 2);
        int reachedTheLeast = 0;
        for (long seed = 0; seed < 300; seed++) {
            Swarm swarm = new Swarm(graph, 12, 3, new Swarm.Faults(0.1, 0.02, 0.2), seed);
            for (int election = 0; election < 8; election++) {
                swarm.elect(Protocol.RANDOMIZED, graph::size);
            }
            assertThat(swarm.fewestAfterADrop).as("seed %d", seed).isGreaterThanOrEqualTo(3);
            reachedTheLeast += swarm.remaining() == 3 ? 1 : 0;
        }
        assertThat(reachedTheLeast)
                .as("runs in which one more drop would have been too many")
                .isGreaterThan(50);
    }

    @Test
    void aMediatorAnswersForManyFilesAtOnceAndForgets() {
        TestClock clock = new TestClock();
        Mediator<Integer, String> mediator = new Mediator<>((node, file) -> node, clock);
        List<Bid<String>> both = List.of(new Bid<>("a", 1, false), new Bid<>("b", 1, false));
        mediator.judge(1, 1, both.subList(0, 1));

        assertThat(mediator.judge(2, 1, both))
                .isEqualTo(Map.of("a", List.of(new Candidate<>(1, false, 1)), "b", List.of()));
        assertThat(mediator.judge(1, 1, both.subList(0, 1))).as("asked again").isEqualTo(Map.of("a", List.of()));
        clock.advance(Mediator.MEMORY);
        assertThat(mediator.judge(2, 1, both)).isEqualTo(Map.of("a", List.of(), "b", List.of()));
    }
}
