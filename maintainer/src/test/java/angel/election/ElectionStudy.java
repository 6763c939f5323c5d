package angel.election;

import angel.election.Graph.Node;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/** The experiments of the paper on duplicate elimination, for {@code bench/simulate-election}. */
public final class ElectionStudy {
    private static final int NODES = 50_000;
    private static final int ESTIMATES = 50;

    private final List<Node> graph = Graph.of(NODES, 1);
    private final SplittableRandom random = new SplittableRandom(1);
    private final int[] estimates = IntStream.range(0, ESTIMATES)
            .map(each ->
                    new Sampler<Node>(graph.get(random.nextInt(NODES)), node -> node.neighbours, random).estimateSize())
            .sorted()
            .toArray();
    private boolean hasFallenShort;

    private ElectionStudy() {}

    /** Takes the number of runs for each line of the first table. */
    public static void main(String[] arguments) {
        ElectionStudy study = new ElectionStudy();
        System.out.printf(
                "%,d nodes; estimates of that by %d of them: least %,d, median %,d, most %,d%n",
                NODES, ESTIMATES, study.estimates[0], study.estimates[ESTIMATES / 2], study.estimates[ESTIMATES - 1]);
        int runs = arguments.length > 0 ? Integer.parseInt(arguments[0]) : 20;
        study.accuracy(runs);
        study.messages();
        study.faults(runs);
        System.exit(study.hasFallenShort ? 1 : 0);
    }

    private int elect(Swarm swarm, Protocol protocol, int copies) {
        int winners = swarm.elect(protocol, () -> estimates[random.nextInt(ESTIMATES)]);
        hasFallenShort |= swarm.fewestAfterADrop < copies;
        return winners;
    }

    private void accuracy(int runs) {
        System.out.printf("%n1%% hold the file. Of %d runs, those with exactly k:%n", runs);
        System.out.println("protocol      k  elected  left after one election  after two");
        for (Protocol protocol : Protocol.values()) {
            for (int copies : new int[] {1, 3, 10, 30, 100}) {
                int[] exact = new int[3];
                for (int run = 0; run < runs; run++) {
                    Swarm swarm = new Swarm(graph, NODES / 100, copies, Swarm.Faults.NONE, random.nextLong());
                    exact[0] += elect(swarm, protocol, copies) == copies ? 1 : 0;
                    exact[1] += swarm.remaining() == copies ? 1 : 0;
                    if (swarm.remaining() != copies) {
                        elect(swarm, protocol, copies);
                    }
                    exact[2] += swarm.remaining() == copies ? 1 : 0;
                }
                System.out.printf("%-10s  %3d  %7d  %23d  %9d%n", protocol, copies, exact[0], exact[1], exact[2]);
            }
        }
    }

    private void messages() {
        System.out.printf("%nOne run each. Messages are requests and answers.%n");
        System.out.println("holders    k  protocol      election  of the quorum's     handover   walk steps  left");
        for (int percent : new int[] {1, 10, 50}) {
            long ofQuorum = 0;
            for (int copies : new int[] {1, 10, 100}) {
                // The quorum sends the least for k = 1, and hardly more for any other.
                for (Protocol protocol : copies == 1 ? List.of(Protocol.values()) : List.of(Protocol.RANDOMIZED)) {
                    Swarm swarm = new Swarm(graph, NODES / 100 * percent, copies, Swarm.Faults.NONE, random.nextLong());
                    elect(swarm, protocol, copies);
                    ofQuorum = protocol == Protocol.QUORUM ? swarm.bidMessages : ofQuorum;
                    System.out.printf(
                            "%6d%%  %3d  %-10s  %,10d  %15.3f  %,11d  %,11d  %4d%n",
                            percent,
                            copies,
                            protocol,
                            swarm.bidMessages,
                            (double) swarm.bidMessages / ofQuorum,
                            swarm.handoverMessages,
                            swarm.walkSteps,
                            swarm.remaining());
                }
            }
        }
    }

    private void faults(int runs) {
        System.out.printf("%n1%% hold the file, k = 10, three elections, %d runs each:%n", runs);
        System.out.println("lost  crashes  liars  fewest after an honest drop  left: median  most");
        for (Swarm.Faults faults : List.of(
                new Swarm.Faults(0.2, 0, 0),
                new Swarm.Faults(0, 0.02, 0),
                new Swarm.Faults(0, 0, 0.01),
                new Swarm.Faults(0.1, 0.01, 0.05))) {
            int fewest = Integer.MAX_VALUE;
            int[] left = new int[runs];
            for (int run = 0; run < runs; run++) {
                Swarm swarm = new Swarm(graph, NODES / 100, 10, faults, random.nextLong());
                for (int election = 0; election < 3; election++) {
                    elect(swarm, Protocol.RANDOMIZED, 10);
                }
                fewest = Math.min(fewest, swarm.fewestAfterADrop);
                left[run] = swarm.remaining();
            }
            Arrays.sort(left);
            System.out.printf(
                    "%4.2f  %7.2f  %5.2f  %27d  %12d  %4d%n",
                    faults.lost(), faults.crashes(), faults.liars(), fewest, left[runs / 2], left[runs - 1]);
        }
    }
}
