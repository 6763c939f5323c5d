package angel.election;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.random.RandomGenerator;

/**
 * Draws nodes about uniformly by a Metropolis-Hastings walk, and estimates from such draws how many there are. A plain
 * random walk would favour those with many friends.
 */
public final class Sampler<N> {
    static final int MAX_NETWORK = 1_000_000;

    private static final int STEPS_TO_FORGET_THE_START = 64;
    private static final int STEPS_BETWEEN_DRAWS = 8;

    /** The estimate's standard error is about one over the root of this. */
    private static final int RECAPTURES = 32;

    /** After so many draws without even a glimpse of a new node, a walk has seen all that it can reach. */
    private static final int DRAWS_IN_VAIN = 64;

    /** A walk can rest for thousands of steps at a node whose few friends each have very many. Such steps need no message. */
    private static final int MAX_DRAWS_FOR_ONE = 100_000;

    private final N self;
    private final Function<N, List<N>> neighbours;
    private final RandomGenerator random;

    public Sampler(N self, Function<N, List<N>> neighbours, RandomGenerator random) {
        this.self = self;
        this.neighbours = neighbours;
        this.random = random;
    }

    /** One walk, and the different nodes that it has drawn, in order. */
    final class Walk {
        private final Set<N> drawn = new LinkedHashSet<>();
        private N at = self;
        private List<N> edges = neighbours.apply(self);
        private int inVain;

        Walk() {
            advance(STEPS_TO_FORGET_THE_START);
        }

        private void advance(int steps) {
            for (int step = 0; step < steps; step++) {
                // Each node counts as its own neighbour, or a walk could swing between two halves of the graph for
                // ever.
                int choice = random.nextInt(edges.size() + 1);
                if (choice < edges.size()) {
                    N proposed = edges.get(choice);
                    List<N> theirs = neighbours.apply(proposed);
                    inVain = theirs.isEmpty() || drawn.contains(proposed) ? inVain : 0;
                    if (!theirs.isEmpty() && random.nextInt(theirs.size() + 1) <= edges.size()) {
                        at = proposed;
                        edges = theirs;
                    }
                }
            }
        }

        /** Empty once there seem to be no more. */
        private Optional<N> drawAnother() {
            for (int draws = 0; inVain < DRAWS_IN_VAIN && draws < MAX_DRAWS_FOR_ONE; draws++, inVain++) {
                advance(STEPS_BETWEEN_DRAWS);
                if (drawn.add(at)) {
                    inVain = 0;
                    return Optional.of(at);
                }
            }
            return Optional.empty();
        }

        /** So many different nodes, if there are. They begin with those of earlier calls, as in the paper. */
        List<N> first(int count) {
            for (boolean hasMore = true; hasMore && drawn.size() < count; ) {
                hasMore = drawAnother().isPresent();
            }
            return drawn.stream().limit(count).toList();
        }
    }

    /** By capture and recapture: the fewer nodes two walks have in common, the more there must be. */
    public int estimateSize() {
        Walk one = new Walk();
        Walk other = new Walk();
        long common = 0;
        boolean goesOn = true;
        while (goesOn
                && common < RECAPTURES
                && (long) one.drawn.size() * other.drawn.size() < (long) RECAPTURES * MAX_NETWORK) {
            Optional<N> first = one.drawAnother();
            common += first.filter(other.drawn::contains).stream().count();
            Optional<N> second = other.drawAnother();
            common += second.filter(one.drawn::contains).stream().count();
            goesOn = first.isPresent() || second.isPresent();
        }
        long seen = one.drawn.size() + other.drawn.size() - common;
        long estimate = (long) one.drawn.size() * other.drawn.size() / Math.max(1, common);
        return (int) Math.min(MAX_NETWORK, Math.max(seen, estimate));
    }
}
