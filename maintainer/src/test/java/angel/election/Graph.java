package angel.election;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;

/** A random graph whose degrees follow a power law, as in the paper: the node of rank r has a degree proportional to r^-0.8. */
final class Graph {
    private static final double EXPONENT = 0.8;
    private static final int LEAST_DEGREE = 3;

    /** A node. Equal only to itself. */
    static final class Node {
        final int number;
        final List<Node> neighbours = new ArrayList<>();

        Node(int number) {
            this.number = number;
        }
    }

    private Graph() {}

    /** Pairs the ends of edges at random, and leaves out loops and doubles. */
    static List<Node> of(int size, long seed) {
        List<Node> nodes = IntStream.range(0, size).mapToObj(Node::new).toList();
        List<Node> ends = new ArrayList<>();
        for (Node node : nodes) {
            long degree = Math.round(LEAST_DEGREE * Math.pow(size / (node.number + 1.0), EXPONENT));
            ends.addAll(Collections.nCopies((int) Math.min(size - 1, degree), node));
        }
        Collections.shuffle(ends, new Random(seed));
        Set<Long> edges = new HashSet<>();
        for (int at = 0; at + 1 < ends.size(); at += 2) {
            Node one = ends.get(at);
            Node other = ends.get(at + 1);
            if (one.number != other.number
                    && edges.add(
                            (long) Math.min(one.number, other.number) * size + Math.max(one.number, other.number))) {
                one.neighbours.add(other);
                other.neighbours.add(one);
            }
        }
        return nodes;
    }
}
