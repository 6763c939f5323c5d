package angel.election;

import java.util.List;
import java.util.Map;
import java.util.Set;

/** The other nodes. Any of them may lie. A message that is lost, or whose answer is, gives an empty result. */
public interface Fellows<N, F> {
    /** The round of the second phase, and the only one of the probabilistic quorum. */
    int QUORUM = 0;

    /**
     * A holder's answer to the question whether it will keep a file.
     *
     * @param leads others that are likely to
     */
    record Pledge<N>(boolean isGiven, List<Candidate<N>> leads) {}

    /** See {@link Mediator#judge}. */
    Map<F, List<Candidate<N>>> bid(N mediator, int round, List<Bid<F>> bids);

    /** See {@link Custody#pledge}. */
    Map<F, Pledge<N>> askToKeep(N holder, List<Bid<F>> files);

    /** Those of the files of which the holder proves to have every byte. */
    Set<F> audit(N holder, List<F> files);
}
